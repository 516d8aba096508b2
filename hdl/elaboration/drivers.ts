/** Turns a module's statements into one expression for each thing that is set. */
import { spell } from "../source/names.js";
import { locate, type Origin } from "../source/origin.js";
import type { Assignment, Block, Cell, MatchStatement, ModuleBuilder, WhenStatement } from "./builder.js";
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

/** More arms than this in a row share one mux, or a long chain that sets many things would grow with its square. */
const longestGap = 8;

const ones = (width: number): bigint => (1n << BigInt(width)) - 1n;
const initial: Lookup = (cell) =>
  cell.register ? { value: cell.register.held, undriven: 0n } : { undriven: ones(cell.type.width) };
const needsDriver: ReadonlySet<Cell["role"]> = new Set(["output", "wire", "childInput", "register"]);

/** The driver of each wire, output and child's input, and the next value of each register. */
export function resolveDrivers(builder: ModuleBuilder): Map<Cell, Expression> {
  const finished: Changes = new Map();
  run(builder.root, initial, finished);
  const drivers = new Map<Cell, Expression>();
  for (const cell of builder.cells.filter(({ role }) => needsDriver.has(role))) {
    const driven = finished.get(cell) ?? initial(cell);
    if (driven.undriven !== 0n) reportUndriven(cell, driven);
    drivers.set(cell, driven.value ?? constant(cell.type.width, 0n));
  }
  return drivers;
}

/** What a block changes outside itself. What it both declares and sets goes to `finished`. */
function run(block: Block | undefined, outer: Lookup, finished: Changes): Changes {
  const changes: Changes = new Map();
  const current: Lookup = (cell) => changes.get(cell) ?? outer(cell);
  for (const statement of block?.statements ?? []) {
    if (statement.kind === "assign") {
      changes.set(statement.cell, assign(statement, current(statement.cell)));
    } else {
      const runArm = (arm: Block | undefined): Changes => run(arm, current, finished);
      const merged =
        statement.kind === "when" ? mergeWhen(statement, current, runArm) : mergeMatch(statement, current, runArm);
      for (const [cell, driven] of merged) changes.set(cell, driven);
    }
  }
  for (const [cell, driven] of changes) {
    if (cell.block !== block) continue;
    finished.set(cell, driven);
    changes.delete(cell);
  }
  return changes;
}

function assign({ cell, low, value }: Assignment, prior: Driven): Driven {
  const { width } = cell.type;
  if (low === 0 && value.width === width) return { value, undriven: 0n };
  const old = prior.value ?? constant(width, 0n);
  if (typeof low !== "number") {
    const kept = apply("and", width, [old, not(shift("shl", resize(high, width), low))]);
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
  return concat(parts);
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

function mergeWhen(statement: WhenStatement, current: Lookup, runArm: (arm?: Block) => Changes): Changes {
  const all = statement.arms.map(({ condition, block }) => ({ condition, changes: runArm(block) }));
  const last = runArm(statement.otherwise);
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
    const prefer = (condition: Expression, taken: Driven): void => {
      if (taken === rest) return;
      rest = join([taken, rest], statement.origin, ([first, second]) =>
        choose(condition, first, second, { prior: prior.value }),
      );
    };
    let end = arms.length;
    for (const position of [...positions.toReversed(), -1]) {
      // The arms between two that set the cell leave it as it was.
      if (end - position - 1 > longestGap) prefer(anyUpTo[end - 1], prior);
      else for (let skipped = end - 1; skipped > position; skipped--) prefer(arms[skipped].condition, prior);
      if (position >= 0) prefer(arms[position].condition, arms[position].changes.get(cell) as Driven);
      end = position;
    }
    merged.set(cell, rest);
  }
  return merged;
}

function mergeMatch(statement: MatchStatement, current: Lookup, runArm: (arm?: Block) => Changes): Changes {
  const { subject, enumeration, origin } = statement;
  const otherwise = runArm(statement.otherwise);
  const arms = [...statement.arms].map(([key, block]) => ({
    key,
    changes: block === statement.otherwise ? otherwise : runArm(block),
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
    location: locate(partialAt ?? cell.origin),
    related: partialAt && [{ note: `${name} is declared here`, location: locate(cell.origin) }],
    hint: partialAt
      ? "Set a default before this statement, or set it in every arm and an otherwise. To hold a value, use reg()."
      : "Drive it with .set() or connect().",
  });
}

function describeBits(mask: bigint): string {
  const top = bitLength(mask) - 1;
  const runs = [...mask.toString(2).matchAll(/1+/g)].map(({ index, 0: run }) =>
    run.length === 1 ? `${top - index}` : `${top - index}:${top - index - run.length + 1}`,
  );
  return runs.length > 8 ? `${runs.slice(0, 8).join(", ")} and more` : runs.join(", ");
}
