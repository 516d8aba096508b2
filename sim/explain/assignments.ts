/** Which of the statements that set a cell won, and why. */
import type { Assignment, Block, Cell, Expression, Origin, Statement } from "../../hdl/backend.js";
import type { Known } from "../history/evaluate.js";

type Branching = Exclude<Statement, Assignment>;
type WhenStatement = Extract<Statement, { kind: "when" }>;
type Evaluator = (expression: Expression) => Known;

/** One arm of a `when` or `match`, inside all those around it. */
interface Guard {
  readonly statement: Branching;
  readonly block: Block;
  readonly outer: Guard | undefined;
}

export interface GuardedAssignment {
  readonly assignment: Assignment;
  readonly guard: Guard | undefined;
}

/** The condition of a `when`'s arm, or the subject of a `match`, with the value that it had. */
export interface Test {
  readonly statement: Branching;
  readonly origin: Origin | undefined;
  readonly expression: Expression;
  readonly bits: bigint;
}

/** An assignment, with the tests that led to it or the one that kept it from happening. */
export interface Outcome {
  readonly assignment: Assignment;
  readonly tests: readonly Test[];
}

export interface Verdict {
  /** Those that gave some bits their value, in the order of the source. */
  readonly winners: readonly Outcome[];
  /** Those that would have overruled a winner, other than the other arms of its own statements. */
  readonly losers: readonly Outcome[];
}

/** All that sets a cell, in the order of the source. */
export function assignmentsTo(cell: Cell): GuardedAssignment[] {
  const found: GuardedAssignment[] = [];
  const pending: { statement: Statement; guard: Guard | undefined }[] = [];
  const enter = (block: Block, guard: Guard | undefined): void => {
    for (const statement of block.statements.toReversed()) pending.push({ statement, guard });
  };
  enter(cell.block, undefined);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { statement, guard } = next;
    if (statement.kind !== "assign") {
      for (const block of blocksOf(statement).toReversed()) enter(block, { statement, block, outer: guard });
    } else if (statement.cell === cell) found.push({ assignment: statement, guard });
  }
  return found;
}

/** Nothing, if a value that it depends on is not known. */
export function judge(assignments: readonly GuardedAssignment[], evaluate: Evaluator): Verdict | undefined {
  const winners: Outcome[] = [];
  const losers: Outcome[] = [];
  const width = assignments[0]?.assignment.cell.type.width ?? 0;
  let open = BigInt.asUintN(width, -1n);
  for (const { assignment, guard } of assignments.toReversed()) {
    if (open === 0n) break;
    const path = follow(guard, evaluate);
    const low = typeof assignment.low === "number" ? BigInt(assignment.low) : evaluate(assignment.low);
    if (!path || (path.isTaken && low === undefined)) return undefined;
    const bits = low !== undefined && low < width ? BigInt.asUintN(assignment.value.width, -1n) << low : 0n;
    if ((bits & open) === 0n) continue;
    (path.isTaken ? winners : losers).push({ assignment, tests: path.tests });
    if (path.isTaken) open &= ~bits;
  }
  const decided = new Set(winners.flatMap(({ tests }) => tests.map(({ statement }) => statement)));
  return {
    winners: winners.reverse(),
    losers: losers.reverse().filter(({ tests }) => !decided.has(tests[0].statement)),
  };
}

function blocksOf(statement: Branching): Block[] {
  const arms = statement.kind === "when" ? statement.arms.map(({ block }) => block) : statement.arms.values();
  return [...new Set([...arms, ...(statement.otherwise ? [statement.otherwise] : [])])];
}

/** All the tests on the way into an arm, or else the one that turned away from it. */
function follow(innermost: Guard | undefined, evaluate: Evaluator): { isTaken: boolean; tests: Test[] } | undefined {
  const guards: Guard[] = [];
  for (let guard = innermost; guard; guard = guard.outer) guards.push(guard);
  const tests: Test[] = [];
  for (const { statement, block } of guards.reverse()) {
    const isTaken = enters(statement, block, evaluate, tests);
    if (isTaken === undefined) return undefined;
    if (!isTaken) return { isTaken, tests: tests.slice(-1) };
  }
  return { isTaken: true, tests };
}

/** Whether a statement takes one of its arms. Adds the tests that it makes to `tests`. */
function enters(statement: Branching, block: Block, evaluate: Evaluator, tests: Test[]): boolean | undefined {
  const { subject } = statement;
  if (subject) {
    const bits = evaluate(subject);
    if (bits === undefined) return undefined;
    tests.push({ statement, expression: subject, bits, origin: statement.origin });
    if (statement.kind === "match") return (statement.arms.get(bits) ?? statement.otherwise) === block;
  }
  for (const { condition, block: own, origin = statement.origin } of (statement as WhenStatement).arms) {
    const bits = evaluate(condition);
    if (bits === undefined) return undefined;
    if (!subject) tests.push({ statement, expression: condition, bits, origin });
    if (bits !== 0n || own === block) return bits !== 0n && own === block;
  }
  return true;
}
