/** Ways around what `read_verilog` gets wrong without a word, and warnings where there is none. */
import { afterBrackets, nodesAround, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { assignmentsIn } from "../text/assignments.js";
import type { Draft, Editable } from "../text/draft.js";
import { instancesIn } from "../text/units.js";
import { indexedSelectOf, type Sides, writesIn } from "../text/writes.js";
import { unfoldWildcards } from "./constant-cases.js";
import { connectInterfacesByName } from "./old-interfaces.js";
import { warnOfStaticVariables } from "./static-variables.js";

export function spareOldReader(draft: Draft): undefined {
  if (draft.frontEnd.name === "verilog") mendForOldReader(draft);
}

export function mendForOldReader(draft: Editable): void {
  const { tokens, items } = draft;
  for (const [sides] of writesIn(tokens, items)) widenIntoPartSelect(draft, sides);
  for (const [node] of walk(items)) {
    if (node.kind === "procedure") warnOfMixedAssignments(draft, node);
    if (node.kind === "subroutine") warnOfStaticVariables(draft, node);
  }
  for (const { connections } of instancesIn(tokens, items)) for (const each of connections) computeCast(draft, each);
  connectInterfacesByName(draft);
  unfoldWildcards(draft);
}

/** In `word[base +: 8] = value`, Yosys 0.23 extends a signed value with zeros. A signed 0 of that width does it first. */
function widenIntoPartSelect(draft: Editable, { left, operator, value }: Sides): void {
  const { tokens } = draft;
  const [, width] = indexedSelectOf(tokens, left);
  if (!width || !/^<?=$/.test(operator) || value.end <= value.start || /^['@]$/.test(tokens[value.start].text)) return;
  // It takes this for a single bit there.
  if (draft.textOf(value) === "'1") draft.replace(value, "{(", width, "){1'b1}}");
  else if (!isPlainlyUnsigned(tokens, value)) draft.replace(value, "{$signed({(", width, "){1'b0}}) | (", value, ")}");
}

/** A concatenation or a part-select, and nothing else. */
function isPlainlyUnsigned(tokens: readonly Token[], { start, end }: Span): boolean {
  if (tokens[start].text === "{") return afterBrackets(tokens, start) === end;
  let open = start + 1;
  while (tokens[open].text === "[" && afterBrackets(tokens, open) < end) open = afterBrackets(tokens, open);
  if (open >= end || tokens[open].text !== "[") return false;
  const inside = { start: open + 1, end: end - 1 };
  return split(tokens, inside, "?").length === 1 && split(tokens, inside, ":", "+:", "-:").length > 1;
}

/** It stops on an assertion of its own where `$signed(wire)` is connected to a port. */
function computeCast(draft: Editable, { start, end }: Span): void {
  const { tokens } = draft;
  const value = tokens[start]?.text === "." ? { start: start + 3, end: end - 1 } : { start, end };
  const isCast =
    /^\$(un)?signed$/.test(tokens[value.start]?.text) && afterBrackets(tokens, value.start + 1) === value.end;
  if (isCast) draft.replace(value, value, "| 1'sb0");
}

function warnOfMixedAssignments(draft: Editable, procedure: Syntax): void {
  const { tokens } = draft;
  const scheduled = new Map<string, number>();
  for (const { variable, isBlocking, position } of assignmentsIn(tokens, procedure)) {
    const earlier = scheduled.get(variable);
    if (!isBlocking) scheduled.set(variable, position);
    else if (earlier !== undefined && areInTurn(procedure, earlier, position)) {
      draft.warn(position, {
        code: "mixed-assignments",
        message: `${nameIn(tokens[position])} is assigned with = after <=. In a simulator the <= wins; here the = does.`,
        hint: "Use one kind of assignment for it.",
      });
    }
  }
}

/** Not in two arms of one choice. */
export function areInTurn(around: Syntax, earlier: number, later: number): boolean {
  const shared = nodesAround([around], later).findLast(({ start }) => start <= earlier);
  return shared?.kind === "block" || shared?.kind === "unit";
}
