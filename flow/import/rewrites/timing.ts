/** No time passes within a cycle, so delays are left out, and a block may wait only at its head. */
import { afterBrackets, afterTiming, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import type { Draft } from "../text/draft.js";

const takesDelay = /^(assign|wire|tri\w*|wand|wor|uwire|n?and|x?n?or|not|buf|(buf|not)if[01]|r?[npc]mos)$/;

export function dropDelays(draft: Draft): undefined {
  const delays: Span[] = [];
  for (const [node, around] of walk(draft.items)) {
    if (node.kind === "procedure") requireHead(draft, node);
    if (node.keyword === "@") refuseBothEdges(draft, node);
    if (node.kind === "timing" && node.keyword === "#") delays.push({ start: node.at, end: (node.head as Span).end });
    else if (node.kind === "timing") refuseWait(draft, node, around);
    else if (node.kind === "simple") delays.push(...delayIn(draft.tokens, node, around));
    else if (node.keyword === "specify") draft.replace(node);
  }
  for (const delay of delays) draft.replace(delay);
  const [first, ...others] = delays.filter((delay) => !/^# ?\(? ?0 ?\)?$/.test(draft.textOf(delay)));
  if (!first) return;
  const subject = others.length > 0 ? `This delay and ${others.length} more are` : "This delay is";
  draft.warn(first.start, {
    code: "ignored-delay",
    message: `${subject} left out, since no time passes within a cycle.`,
    hint: "Nothing changes if the delays end before the next edge, and none is on a clock. Else use the engine icarus.",
  });
}

/** One with no `@` would never stop. */
function requireHead(draft: Draft, { keyword, at, ...procedure }: Syntax): void {
  const nodes = Array.from(walk(procedure.children), ([node]) => node);
  const isRestless = keyword === "always" && !nodes.some((node) => node.keyword === "@" || node.keyword === "wait");
  const forever = nodes.find((node) => node.keyword === "forever" && node.kind === "loop");
  const hasDelay = nodes.some((node) => node.keyword === "#");
  if (!hasDelay || (!isRestless && !forever)) return;
  draft.refuse(forever?.at ?? at, `This block runs by delays, as a testbench does. ${wayOut}`);
}

const wayOut = "Import the design inside it, and drive that from TypeScript.";

function refuseBothEdges(draft: Draft, { at, head }: Syntax): void {
  const { start, end } = head as Span;
  const events = split(draft.tokens, { start: start + 1, end: end - 1 }, "or", ",").map((each) => draft.textOf(each));
  const twice = events.find((event) => event.startsWith("posedge") && events.includes(event.replace("pos", "neg")));
  if (twice) draft.refuse(at, "This block runs on both edges of one clock. Write a register for each edge.");
}

function refuseWait(draft: Draft, node: Syntax, around: readonly Syntax[]): void {
  const holder = around.findLastIndex(({ kind }) => kind === "procedure" || kind === "subroutine");
  // A task that waits is harmless until it is called, and then the front end refuses it.
  if (holder < 0 || around[holder].kind === "subroutine") return;
  const isAtHead = around.slice(holder + 1).every(({ kind, children }) => kind === "block" && children.length === 1);
  if (isAtHead && node.keyword === "@" && around[holder].keyword.startsWith("always")) return;
  draft.refuse(node.at, `This block waits in its middle, as a testbench does. ${wayOut}`);
}

/** As in `q <= #1 d`, `assign #(1, 2) y = a` or `wire [3:0] #1 y`. */
function delayIn(tokens: readonly Token[], { keyword, at, end }: Syntax, around: readonly Syntax[]): Span[] {
  const isProcedural = around.some(({ kind }) => kind === "procedure" || kind === "subroutine");
  if (!isProcedural && !takesDelay.test(keyword)) return [];
  for (let position = at + 1; position < end; position = afterBrackets(tokens, position)) {
    if (tokens[position].text !== "#" || (isProcedural && !/^<?=$/.test(tokens[position - 1].text))) continue;
    return [{ start: position, end: afterTiming(tokens, position) }];
  }
  return [];
}
