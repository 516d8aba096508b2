/** `read_slang` takes no variable that one block assigns with both `=` and `<=`. Most such blocks mean the same with one of them. */
import { groupBy } from "../../../hdl/backend.js";
import { nodesAround, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import { type Assignment, assigningOperators, assignmentsIn } from "../text/assignments.js";
import type { Draft } from "../text/draft.js";
import { areInTurn } from "./old-reader.js";

export function unmixAssignments(draft: Draft, procedure: Syntax): void {
  const { tokens } = draft;
  const clocked = assignmentsIn(tokens, procedure).filter(({ blockKind }) => blockKind === "clocked");
  for (const assignments of groupBy(clocked, ({ variable }) => variable)) {
    const [{ variable }] = assignments;
    const blocking = assignments.filter(({ isBlocking }) => isBlocking);
    const scheduled = assignments.filter(({ isBlocking }) => !isBlocking);
    if (blocking.length === 0 || scheduled.length === 0 || isInSubroutine(draft, procedure, variable)) continue;
    const targets = assignments.map(({ position }) => position);
    const reads = mentionsOf(draft, variable, procedure).filter((position) => !targets.includes(position));
    const comesBefore = (writes: readonly Assignment[], positions: readonly number[]): boolean =>
      writes.some(({ position }) => positions.some((other) => mayFollow(procedure, position, other)));
    const blockingTargets = blocking.map(({ position }) => position);
    if (comesBefore(scheduled, blockingTargets)) continue;
    if (!comesBefore(blocking, reads) && respell(draft, procedure, blocking, "<=")) continue;
    if (!comesBefore(scheduled, reads)) respell(draft, procedure, scheduled, "=");
  }
}

/** A function or a task could read it at any of its calls. */
function isInSubroutine(draft: Draft, procedure: Syntax, variable: string): boolean {
  const [unit] = nodesAround(draft.items, procedure.at);
  const subroutines = Array.from(walk([unit]), ([node]) => node).filter(({ kind }) => kind === "subroutine");
  return subroutines.some((node) => mentionsOf(draft, variable, node).length > 0);
}

function mentionsOf({ tokens }: Draft, variable: string, { start, end }: Syntax): number[] {
  return tokens.slice(start, end).flatMap((token, offset) => (nameIn(token) === variable ? [start + offset] : []));
}

/** Whether one run of the block can come to `other` after `first`. */
function mayFollow(procedure: Syntax, first: number, other: number): boolean {
  const isInLoop = nodesAround([procedure], first).some(
    ({ kind, start, end }) => kind === "loop" && start <= other && other < end,
  );
  return isInLoop || (first < other && areInTurn(procedure, first, other));
}

/** Changes all or none. Each must be a plain assignment to its variable alone. */
function respell(draft: Draft, procedure: Syntax, assignments: readonly Assignment[], operator: "=" | "<="): boolean {
  const operators = assignments.flatMap(({ position }) => {
    const { at, end } = nodesAround([procedure], position).at(-1) as Syntax;
    const [left, right] = split(draft.tokens, { start: at, end }, ...assigningOperators);
    return at === position && right && /^<?=$/.test(draft.tokens[left.end].text) ? [left.end] : [];
  });
  if (operators.length < assignments.length) return false;
  for (const start of operators) draft.replace({ start, end: start + 1 }, operator);
  return true;
}
