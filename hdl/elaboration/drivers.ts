/** Turns a module's statements into one expression for each thing that is set. */
import { overlaps } from "../language/patterns.js";
import { spell } from "../source/names.js";
import { locate, type Origin } from "../source/origin.js";
import type { Assignment, Block, Cell, MatchStatement, ModuleBuilder, Pattern, WhenStatement } from "./builder.js";
import {
  any,
  apply,
  bitLength,
  choose,
  concat,
  constant,
  type Expression,
  high,
  not,
  resize,
  select,
  shift,
  slice,
} from "./expression.js";
import { report } from "./faults.js";
import { partOf } from "./stand-in.js";

interface Driven {
  /** Absent until something is assigned. */
  readonly value?: Expression;
  /** The bits that some path leaves without a value. */
  readonly undriven: bigint;
  /** The statement that drives them on only some of its paths. */
  readonly partialAt?: Origin;
}

type Changes = Map<Cell, Driven>;
type Lookup = (cell: Cell) => Driven;
/** What an arm that has been run changes outside itself. */
type ChangesOf = (arm: Block | undefined) => Changes;

/** More arms than this in a row share one mux, or a long chain that sets many things would grow with its square. */
const longestGap = 8;
/** In a module that nests this deep, what has a default takes one mux for each `set`, not one for each `when` around it. */
const flattenedDepth = 1000;

const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;
const initial: Lookup = (cell) =>
  cell.register ? { value: cell.register.held, undriven: 0n } : { undriven: ones(cell.type.width) };
const needsDriver: ReadonlySet<Cell["role"]> = new Set(["output", "wire", "childInput", "register"]);

/** The driver of each wire, output and child's input, and the next value of each register. */
export function resolveDrivers(builder: ModuleBuilder): Map<Cell, Expression> {
  const finished = runBlocks(builder);
  const drivers = new Map<Cell, Expression>();
  for (const cell of builder.cells.filter(({ role }) => needsDriver.has(role))) {
    const driven = finished.get(cell) ?? initial(cell);
    if (driven.undriven !== 0n) reportUndriven(cell, driven);
    drivers.set(cell, driven.value ?? constant(cell.type.width, 0n));
  }
  return drivers;
}

/** The final value of all that is set. Each block is a coroutine on a stack of our own, so depth has no limit. */
function runBlocks({ root, cells, deepest }: ModuleBuilder): Changes {
  const finished: Changes = new Map();
  const latest: Changes = new Map();
  const current: Lookup = (cell) => latest.get(cell) ?? initial(cell);
  const flattened: Changes = new Map();

  /** Yields each arm within it, and is given what that changes. What it both declares and sets goes to `finished`. */
  function* run(block: Block): Generator<Block, Changes, Changes> {
    const before: Changes = new Map();
    const change = (cell: Cell, driven: Driven): void => {
      if (!before.has(cell)) before.set(cell, current(cell));
      latest.set(cell, driven);
      if (block === root && deepest >= flattenedDepth && driven.undriven === 0n) flattened.set(cell, driven);
    };
    for (const statement of block.statements) {
      if (statement.kind === "assign") {
        const { cell, origin } = statement;
        const prior = flattened.get(cell);
        if (prior) flattened.set(cell, prefer(block.enable, assign(statement, prior), prior, prior, origin));
        else change(cell, assign(statement, current(cell)));
        continue;
      }
      const results = new Map<Block | undefined, Changes>();
      for (const arm of armsOf(statement)) if (!results.has(arm)) results.set(arm, yield arm);
      const changesOf: ChangesOf = (arm) => results.get(arm) ?? new Map();
      const merged =
        statement.kind === "match"
          ? mergeMatch(statement, current, changesOf)
          : (statement.subject ? mergePatterns : mergeWhen)(statement, current, changesOf);
      for (const [cell, driven] of merged) change(cell, driven);
    }
    const changes: Changes = new Map();
    for (const [cell, prior] of before) {
      (cell.block === block ? finished : changes).set(cell, current(cell));
      latest.set(cell, prior);
    }
    return changes;
  }

  if (deepest >= flattenedDepth) for (const cell of cells) if (cell.register) flattened.set(cell, initial(cell));
  const running = [run(root)];
  let changes: Changes = new Map();
  while (running.length > 0) {
    const step = running[running.length - 1].next(changes);
    if (step.done) {
      changes = step.value;
      running.pop();
    } else running.push(run(step.value));
  }
  for (const [cell, driven] of flattened) finished.set(cell, driven);
  return finished;
}

function armsOf(statement: WhenStatement | MatchStatement): Block[] {
  const arms = statement.kind === "when" ? statement.arms.map(({ block }) => block) : [...statement.arms.values()];
  return statement.otherwise ? [...arms, statement.otherwise] : arms;
}

function assign({ cell, low, value }: Assignment, prior: Driven): Driven {
  const { width } = cell.type;
  if (low === 0 && value.width === width) return { value, undriven: 0n };
  const old = prior.value ?? constant(width, 0n);
  if (typeof low !== "number") {
    const field = value.width === 1 ? high : constant(value.width, -1n);
    const kept = apply("and", width, [old, not(shift("shl", resize(field, width), low))]);
    return { ...prior, value: apply("or", width, [kept, shift("shl", resize(value, width), low)]) };
  }
  const top = low + value.width;
  return {
    ...prior,
    value: concat([portion(old, top, width - top), value, portion(old, 0, low)]),
    undriven: prior.undriven & ~(ones(value.width) << BigInt(low)),
  };
}

/** A slice that looks into an earlier slice assignment, so that the bits it replaced leave no trace. */
function portion(whole: Expression, low: number, width: number): Expression {
  if (whole.op !== "concat" || whole.args.length > 3 || width === 0) return slice(whole, low, width);
  let top = whole.width;
  const parts = whole.args.map((part) => {
    top -= part.width;
    const from = Math.max(low, top);
    const count = Math.min(low + width, top + part.width) - from;
    return count > 0 ? slice(part, from - top, count) : constant(0, 0n);
  });
  return partOf(whole, low, concat(parts));
}

/** For each cell that a statement sets, the positions of the arms that set it. */
function touched(arms: readonly Changes[], otherwise: Changes): Map<Cell, number[]> {
  const positions = new Map<Cell, number[]>();
  for (const [position, arm] of arms.entries()) {
    for (const cell of arm.keys()) if (!positions.get(cell)?.push(position)) positions.set(cell, [position]);
  }
  for (const cell of otherwise.keys()) if (!positions.has(cell)) positions.set(cell, []);
  return positions;
}

/** Joins the paths of a statement. `combine` gets a value for each, even for those that are at fault for lacking one. */
function join(
  paths: readonly Driven[],
  origin: Origin | undefined,
  combine: (values: Expression[]) => Expression,
): Driven {
  const present = paths.find((path) => path.value)?.value;
  const undriven = paths.reduce((bits, path) => bits | path.undriven, 0n);
  const partialAt =
    paths.find((path) => path.partialAt)?.partialAt ??
    (paths.some((path) => path.undriven !== undriven) ? origin : undefined);
  return {
    value: present && combine(paths.map((path) => path.value ?? present)),
    undriven,
    partialAt: undriven ? partialAt : undefined,
  };
}

/** `taken` while the condition is high, and `rest` otherwise, in a statement that starts from `prior`. */
function prefer(condition: Expression, taken: Driven, rest: Driven, prior: Driven, origin: Origin | undefined): Driven {
  if (taken === rest) return rest;
  return join([taken, rest], origin, ([first, second]) => choose(condition, first, second, { prior: prior.value }));
}

function mergeWhen(statement: WhenStatement, current: Lookup, changesOf: ChangesOf): Changes {
  const all = statement.arms.map(({ condition, block }) => ({ condition, changes: changesOf(block) }));
  const last = changesOf(statement.otherwise);
  const certain = all.findIndex(({ condition }) => condition.value === 1n);
  const arms = all.slice(0, certain < 0 ? all.length : certain).filter(({ condition }) => condition.value !== 0n);
  const otherwise = all[certain]?.changes ?? last;
  const anyUpTo: Expression[] = [];
  for (const { condition } of arms) anyUpTo.push(any([...anyUpTo.slice(-1), condition]));

  const merged: Changes = new Map();
  for (const [cell, positions] of touched(
    arms.map(({ changes }) => changes),
    otherwise,
  )) {
    const prior = current(cell);
    let rest = otherwise.get(cell) ?? prior;
    const addArm = (condition: Expression, taken: Driven): void => {
      rest = prefer(condition, taken, rest, prior, statement.origin);
    };
    let end = arms.length;
    for (const position of [...positions.toReversed(), -1]) {
      // The arms between two that set the cell leave it as it was.
      if (end - position - 1 > longestGap) addArm(anyUpTo[end - 1], prior);
      else for (let skipped = end - 1; skipped > position; skipped--) addArm(arms[skipped].condition, prior);
      if (position >= 0) addArm(arms[position].condition, arms[position].changes.get(cell) as Driven);
      end = position;
    }
    merged.set(cell, rest);
  }
  return merged;
}

/** Arms whose patterns share no value need no priority, so most leave no trace in what they do not set. */
function mergePatterns(statement: WhenStatement, current: Lookup, changesOf: ChangesOf): Changes {
  const otherwise = changesOf(statement.otherwise);
  const arms = statement.arms.map((arm) => ({
    ...arm,
    pattern: arm.pattern as Pattern,
    changes: changesOf(arm.block),
  }));
  const rivals = arms.map(({ pattern }, position) =>
    [...arms.keys()].filter((earlier) => earlier < position && overlaps(arms[earlier].pattern, pattern)),
  );
  const merged: Changes = new Map();
  for (const [cell, positions] of touched(
    arms.map(({ changes }) => changes),
    otherwise,
  )) {
    const prior = current(cell);
    const listed = otherwise.has(cell)
      ? arms.keys()
      : new Set([...positions, ...positions.flatMap((at) => rivals[at])]);
    let rest = otherwise.get(cell) ?? prior;
    for (const position of [...listed].sort((first, second) => second - first)) {
      const { condition, changes } = arms[position];
      rest = prefer(condition, changes.get(cell) ?? prior, rest, prior, statement.origin);
    }
    merged.set(cell, rest);
  }
  return merged;
}

function mergeMatch(statement: MatchStatement, current: Lookup, changesOf: ChangesOf): Changes {
  const { subject, enumeration, origin } = statement;
  const otherwise = changesOf(statement.otherwise);
  const arms = [...statement.arms].map(([key, block]) => ({
    key,
    changes: changesOf(block),
  }));
  const merged: Changes = new Map();
  for (const [cell, positions] of touched(
    arms.map(({ changes }) => changes),
    otherwise,
  )) {
    const prior = current(cell);
    const listed = otherwise.has(cell) ? arms : positions.map((position) => arms[position]);
    const paths = [otherwise, ...listed.map((arm) => arm.changes)].map((changes) => changes.get(cell) ?? prior);
    const driven = join(paths, origin, ([fallback, ...values]) =>
      select(subject, new Map(listed.map(({ key }, position) => [key, values[position]])), fallback, {
        enumeration,
        statement: { prior: prior.value },
      }),
    );
    merged.set(cell, driven);
  }
  return merged;
}

function reportUndriven(cell: Cell, { undriven, partialAt }: Driven): void {
  const name = `\`${spell(cell, cell.fallbackName)}\``;
  const whole = undriven === ones(cell.type.width);
  const single = (undriven & (undriven - 1n)) === 0n;
  const subject = whole
    ? `${name} is`
    : `${single ? "Bit" : "Bits"} ${describeBits(undriven)} of ${name} ${single ? "is" : "are"}`;
  report({
    code: "undriven",
    message: `${subject} ${partialAt ? "not driven on every path, which would need a latch" : "never driven"}.`,
    location: locate(partialAt, cell.origin),
    related: partialAt && [{ note: `${name} is declared here`, location: locate(cell.origin) }],
    hint: partialAt
      ? "Set a default before this statement, or set it in every arm and an otherwise. To hold a value, use reg()."
      : "Drive it with .set() or connect().",
  });
}

export function describeBits(mask: bigint): string {
  const top = bitLength(mask) - 1;
  const runs = [...mask.toString(2).matchAll(/1+/g)].map(({ index, 0: run }) =>
    run.length === 1 ? `${top - index}` : `${top - index}:${top - index - run.length + 1}`,
  );
  return runs.length > 8 ? `${runs.slice(0, 8).join(", ")} and more` : runs.join(", ");
}
