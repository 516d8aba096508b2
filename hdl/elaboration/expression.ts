/**
 * Values while a module's body runs. Unlike netlist nodes they belong to no module, so a constant can be made anywhere,
 * and they may have no bits: those always fold away here.
 */
import type { NetEnum, Opcode, Operation } from "../netlist/netlist.js";
import { evaluate } from "../netlist/operators.js";
import type { Origin } from "../source/origin.js";
import type { Cell, MemoryDeclaration } from "./builder.js";
import { originalOf, partOf, standIn } from "./stand-in.js";

export interface Expression extends Operation {
  readonly args: readonly Expression[];
  readonly cell?: Cell;
  readonly memory?: MemoryDeclaration;
  readonly statement?: { readonly prior?: Expression };
  origin?: Origin;
}

type Statement = Expression["statement"];

export function constant(width: number, value: bigint, enumeration?: NetEnum): Expression {
  return { op: "constant", width, args: [], value: BigInt.asUintN(width, value), enumeration };
}

export const low: Expression = constant(1, 0n);
export const high: Expression = constant(1, 1n);

export function apply(op: Opcode, width: number, args: readonly Expression[]): Expression {
  return folded({ op, width, args });
}

function folded(expression: Expression): Expression {
  const { width, args } = expression;
  if (width === 0) return constant(0, 0n);
  if (args.some((arg) => arg.value === undefined)) return expression;
  const values = args.map((arg) => arg.value ?? 0n);
  const widths = args.map((arg) => arg.width);
  return constant(width, evaluate(expression, values, widths));
}

export function slice(whole: Expression, lowest: number, width: number): Expression {
  if (width === whole.width) return whole;
  if (whole.op !== "slice") return folded({ op: "slice", width, args: [whole], low: lowest });
  return partOf(whole, lowest, folded({ op: "slice", width, args: whole.args, low: lowest + (whole.low ?? 0) }));
}

/** Highest part first. */
export function concat(parts: readonly Expression[]): Expression {
  const present = parts.filter((part) => part.width > 0);
  if (present.length === 1) return present[0];
  const width = present.reduce((sum, part) => sum + part.width, 0);
  return apply("concat", width, present);
}

export function resize(value: Expression, width: number, signed = false): Expression {
  return width <= value.width ? slice(value, 0, width) : apply(signed ? "signExtend" : "zeroExtend", width, [value]);
}

export function shift(op: "shl" | "shr" | "shrSigned", value: Expression, amount: Expression): Expression {
  return amount.value === 0n ? value : apply(op, value.width, [value, amount]);
}

export function not(value: Expression): Expression {
  return apply("not", value.width, [value]);
}

/** Both of two conditions. */
export function both(first: Expression, second: Expression): Expression {
  if (first.value === 1n) return second;
  return second.value === 1n ? first : apply("and", 1, [first, second]);
}

/** Any of these conditions. */
export function any(conditions: readonly Expression[]): Expression {
  return conditions.length === 0 ? low : conditions.reduce((sum, each) => apply("or", 1, [sum, each]));
}

export function equals(first: Expression, second: Expression): Expression {
  const width = Math.max(first.width, second.width);
  return apply("eq", 1, [resize(first, width), resize(second, width)]);
}

export function choose(
  condition: Expression,
  ifHigh: Expression,
  ifLow: Expression,
  statement?: Statement,
): Expression {
  if (condition.value !== undefined) return condition.value ? ifHigh : ifLow;
  if (ifHigh === ifLow || ifHigh.width === 0) return ifHigh;
  const choice: Expression = { op: "mux", width: ifHigh.width, args: [condition, ifHigh, ifLow], statement };
  return originalOf(ifHigh) === originalOf(ifLow) ? standIn(ifHigh, choice) : choice;
}

export function select(
  subject: Expression,
  arms: ReadonlyMap<bigint, Expression>,
  fallback: Expression,
  marks: Pick<Expression, "statement" | "enumeration"> = {},
): Expression {
  if (subject.value !== undefined) return arms.get(subject.value) ?? fallback;
  if (arms.size === 0 || fallback.width === 0) return fallback;
  const args = [subject, fallback, ...arms.values()];
  return { op: "select", width: fallback.width, args, keys: [...arms.keys()], ...marks };
}

/** The bits that hold `value` as an unsigned number. */
export function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}
