/**
 * `read_verilog` follows a variable index only in a target that stands alone. So one in a concatenation, or that a task
 * sets, is written from a temporary.
 */
import { type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft, Piece } from "../text/draft.js";
import { directedPortsOf } from "../text/signals.js";
import { hasVariableIndex, targetsIn, writesIn } from "../text/writes.js";

/** Gives a statement that writes a target the test that it needs. */
type Guard = (target: Span, around: readonly Syntax[], statement: Piece[]) => Piece[];

export function separateIndirectWrites(draft: Draft, guarded: Guard): void {
  const { tokens, items } = draft;
  for (const [{ left, operator, value }, statement, around] of writesIn(tokens, items)) {
    const targets = targetsIn(tokens, left);
    if (targets[0] === left || !/^<?=$/.test(operator)) continue;
    const moving = targets.filter((target) => hasVariableIndex(tokens, target, around));
    if (moving.length === 0) continue;
    // These come first, since another target may be their index.
    const writes = [...new Set([...moving, ...targets])].flatMap((target) =>
      guarded(target, around, [target, `${operator} ${temporary(target)};`]),
    );
    const joined = `{${targets.map(temporary).join(", ")}} =`;
    draft.replace(statement, ...withTemporaries(targets, [joined, value, ";", ...writes]));
  }
  for (const item of items) separateOutputs(draft, item, guarded);
}

function separateOutputs(draft: Draft, unit: Syntax, guarded: Guard): void {
  const { tokens } = draft;
  const nodes = [...walk([unit])];
  const tasks = new Map(
    nodes.flatMap(([node]) => (node.keyword === "task" ? [[node.name, directedPortsOf(tokens, node)]] : [])),
  );
  for (const [{ kind, at, end }, around] of nodes) {
    const ports = kind === "simple" && tokens[at + 1]?.text === "(" && tasks.get(nameIn(tokens[at]));
    if (!ports) continue;
    const outputs = split(tokens, { start: at + 2, end: end - 2 }, ",").filter(
      (argument, index) => /^(out|inout)/.test(ports[index]?.direction) && hasVariableIndex(tokens, argument, around),
    );
    if (outputs.length === 0) continue;
    const call = outputs.flatMap((output, index): Piece[] => [
      { start: outputs[index - 1]?.end ?? at, end: output.start },
      temporary(output),
    ]);
    const statements = [
      ...outputs.flatMap((output) => [`${temporary(output)} =`, output, ";"]),
      ...call,
      { start: outputs[outputs.length - 1].end, end },
      ...outputs.flatMap((output) => guarded(output, around, [output, `= ${temporary(output)};`])),
    ];
    draft.replace({ start: at, end }, ...withTemporaries(outputs, statements));
  }
}

function temporary({ start }: Span): string {
  return `ferrite$written${start}`;
}

/** With `nosync`, Yosys makes no register or latch of a variable. */
function withTemporaries(targets: readonly Span[], statements: readonly Piece[]): Piece[] {
  const declarations = targets.flatMap((target) => [
    "(* nosync *) reg [$bits({",
    target,
    `}) - 1:0] ${temporary(target)};`,
  ]);
  return [`begin : ${temporary(targets[0])}_block`, ...declarations, ...statements, "end"];
}
