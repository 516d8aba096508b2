/** Which of the statements that set a cell won, and why. */
import type { Assignment, Block, Cell, Expression, Origin, Statement } from "../../hdl/backend.js";
import type { Known } from "../history/evaluate.js";

type Branching = Exclude<Statement, Assignment>;
type Evaluator = (expression: Expression) => Known;

/** One arm of a `when` or `match`, inside all those around it. */
interface Guard {
  readonly statement: Branching;
  readonly block: Block;
  /** Its place among the statement's arms. */
  readonly position: number;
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

/** What a `when` or `match` did. */
interface Decision {
  /** Those that it made, as far as their values are known. */
  readonly tests: readonly Test[];
  readonly isKnown: boolean;
  readonly taken?: Block;
}

/** Whether an arm ran, or else the test that turned away from it. */
type Way = "taken" | "unknown" | Test;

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
      const arms = blocksOf(statement).map((block, position) => ({ statement, block, position, outer: guard }));
      for (const arm of arms.reverse()) enter(arm.block, arm);
    } else if (statement.cell === cell) found.push({ assignment: statement, guard });
  }
  return found;
}

/** Nothing, if a value that it depends on is not known. */
export function judge(assignments: readonly GuardedAssignment[], evaluate: Evaluator): Verdict | undefined {
  const winners: Outcome[] = [];
  const losers: Outcome[] = [];
  const flow = new Flow(evaluate);
  const width = assignments[0]?.assignment.cell.type.width ?? 0;
  let open = BigInt.asUintN(width, -1n);
  for (const { assignment, guard } of assignments.toReversed()) {
    if (open === 0n) break;
    const way = flow.wayTo(guard);
    const low = typeof assignment.low === "number" ? BigInt(assignment.low) : evaluate(assignment.low);
    if (way === "unknown" || (way === "taken" && low === undefined)) return undefined;
    const bits = low !== undefined && low < width ? BigInt.asUintN(assignment.value.width, -1n) << low : 0n;
    if ((bits & open) === 0n) continue;
    if (way === "taken") {
      winners.push({ assignment, tests: flow.testsBefore(guard) });
      open &= ~bits;
    } else losers.push({ assignment, tests: [way] });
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

/** The way through a body's statements at one moment. Each is decided once, however many sets it guards. */
class Flow {
  private readonly decisions = new Map<Branching, Decision>();
  private readonly ways = new Map<Guard | undefined, Way>([[undefined, "taken"]]);

  constructor(private readonly evaluate: Evaluator) {}

  wayTo(innermost: Guard | undefined): Way {
    const pending: Guard[] = [];
    let known = innermost;
    for (; known && !this.ways.has(known); known = known.outer) pending.push(known);
    let way = this.ways.get(known) as Way;
    for (const guard of pending.reverse()) {
      if (way === "taken") way = this.wayInto(guard);
      this.ways.set(guard, way);
    }
    return way;
  }

  /** All the tests on the way into an arm that was taken. */
  testsBefore(innermost: Guard | undefined): Test[] {
    const decisions: Decision[] = [];
    for (let guard = innermost; guard; guard = guard.outer) decisions.push(this.decisionOf(guard.statement));
    return decisions.reverse().flatMap(({ tests }) => tests);
  }

  private wayInto({ statement, block, position }: Guard): Way {
    const { tests, isKnown, taken } = this.decisionOf(statement);
    if (taken === block) return "taken";
    return tests[position] ?? (isKnown ? tests[tests.length - 1] : "unknown");
  }

  private decisionOf(statement: Branching): Decision {
    const decision = this.decisions.get(statement) ?? decide(statement, this.evaluate);
    this.decisions.set(statement, decision);
    return decision;
  }
}

function decide(statement: Branching, evaluate: Evaluator): Decision {
  const { subject, otherwise } = statement;
  const tests: Test[] = [];
  if (subject) {
    const bits = evaluate(subject);
    if (bits === undefined) return { tests, isKnown: false };
    tests.push({ statement, expression: subject, bits, origin: statement.origin });
  }
  if (statement.kind === "match")
    return { tests, isKnown: true, taken: statement.arms.get(tests[0].bits) ?? otherwise };
  for (const { condition, block, origin = statement.origin } of statement.arms) {
    const bits = evaluate(condition);
    if (bits === undefined) return { tests, isKnown: false };
    if (!subject) tests.push({ statement, expression: condition, bits, origin });
    if (bits !== 0n) return { tests, isKnown: true, taken: block };
  }
  return { tests, isKnown: true, taken: otherwise };
}
