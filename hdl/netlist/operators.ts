import type { NetNode, Opcode, Operation } from "./netlist.js";

/** The opcodes whose value follows from their arguments alone. */
export type PureOpcode = Exclude<Opcode, "signal" | "memoryRead">;

/** The field that each of these opcodes always has. */
interface Details {
  readonly constant: "value";
  readonly signal: "signal";
  readonly memoryRead: "memory";
  readonly select: "keys";
  readonly slice: "low";
}

/** A node whose `op` tells which fields it has. `NetNode` cannot say so, since it is public. */
export type NarrowNode = {
  [Op in Opcode]: NetNode & { readonly op: Op } & (Op extends keyof Details
      ? Required<Pick<NetNode, Details[Op]>>
      : unknown);
}[Opcode];

/** The same node, for a `switch` on its `op`. `verify` checks that this is true. */
export function narrow(node: NetNode): NarrowNode {
  return node as NarrowNode;
}

interface Operator {
  /** The width rule: whether arguments of these widths suit the operation. */
  readonly accepts: (widths: readonly number[], operation: Operation) => boolean;
  /** The result as an integer; `evaluate` wraps it to the operation's width. */
  readonly meaning: (values: readonly bigint[], widths: readonly number[], operation: Operation) => bigint;
  /** Set if its two arguments may change places. */
  readonly commutes?: true;
}

type Rule = Operator["accepts"];

const uniform =
  (count: number): Rule =>
  (widths, { width }) =>
    widths.length === count && widths.every((each) => each === width);
const product: Rule = (widths, { width }) => widths.length === 2 && widths[0] + widths[1] === width;
const shift: Rule = (widths, { width }) => widths.length === 2 && widths[0] === width;
const comparison: Rule = (widths, { width }) => widths.length === 2 && widths[0] === widths[1] && width === 1;
const reduction: Rule = (widths, { width }) => widths.length === 1 && width === 1;
const extension: Rule = (widths, { width }) => widths.length === 1 && widths[0] < width;
const choice: Rule = (widths, { width }) => widths.every((each, index) => index === 0 || each === width);

const signed = BigInt.asIntN;
const truth = (condition: boolean): bigint => (condition ? 1n : 0n);
const clamp = (amount: bigint, width: number): bigint => (amount < width ? amount : BigInt(width));

/** The one description of each operator. The constant folder uses it, and every back end is tested against it. */
export const operators: Readonly<Record<PureOpcode, Operator>> = {
  constant: { accepts: uniform(0), meaning: (_values, _widths, { value = 0n }) => value },
  not: { accepts: uniform(1), meaning: ([a]) => ~a },
  and: { accepts: uniform(2), commutes: true, meaning: ([a, b]) => a & b },
  or: { accepts: uniform(2), commutes: true, meaning: ([a, b]) => a | b },
  xor: { accepts: uniform(2), commutes: true, meaning: ([a, b]) => a ^ b },
  add: { accepts: uniform(2), commutes: true, meaning: ([a, b]) => a + b },
  sub: { accepts: uniform(2), meaning: ([a, b]) => a - b },
  mul: { accepts: product, commutes: true, meaning: ([a, b]) => a * b },
  mulSigned: {
    accepts: product,
    commutes: true,
    meaning: ([a, b], widths) => signed(widths[0], a) * signed(widths[1], b),
  },
  div: { accepts: uniform(2), meaning: ([a, b]) => (b === 0n ? -1n : a / b) },
  divSigned: {
    accepts: uniform(2),
    meaning: ([a, b], [width]) => (b === 0n ? -1n : signed(width, a) / signed(width, b)),
  },
  rem: { accepts: uniform(2), meaning: ([a, b]) => (b === 0n ? a : a % b) },
  remSigned: {
    accepts: uniform(2),
    meaning: ([a, b], [width]) => (b === 0n ? a : signed(width, a) % signed(width, b)),
  },
  // A shift's amount is unsigned and of any width.
  shl: { accepts: shift, meaning: ([a, amount], [width]) => a << clamp(amount, width) },
  shr: { accepts: shift, meaning: ([a, amount], [width]) => a >> clamp(amount, width) },
  shrSigned: { accepts: shift, meaning: ([a, amount], [width]) => signed(width, a) >> clamp(amount, width) },
  eq: { accepts: comparison, commutes: true, meaning: ([a, b]) => truth(a === b) },
  lt: { accepts: comparison, meaning: ([a, b]) => truth(a < b) },
  ltSigned: { accepts: comparison, meaning: ([a, b], [width]) => truth(signed(width, a) < signed(width, b)) },
  andReduce: { accepts: reduction, meaning: ([a], [width]) => truth(signed(width, a) === -1n) },
  orReduce: { accepts: reduction, meaning: ([a]) => truth(a !== 0n) },
  xorReduce: { accepts: reduction, meaning: ([a]) => BigInt(a.toString(2).replaceAll("0", "").length) },
  // Arguments: condition, value if high, value if low.
  mux: {
    accepts: (widths, operation) => widths.length === 3 && widths[0] === 1 && choice(widths, operation),
    meaning: ([condition, high, low]) => (condition ? high : low),
  },
  // Arguments: subject, value if no key matches, then one value for each key.
  select: {
    accepts: (widths, operation) => widths.length - 2 === operation.keys?.length && choice(widths, operation),
    meaning: (values, _widths, { keys = [] }) => values[keys.indexOf(values[0]) + 2],
  },
  slice: {
    accepts: (widths, { width, low = -1 }) => widths.length === 1 && low >= 0 && low + width <= widths[0],
    meaning: ([a], _widths, { low = 0 }) => a >> BigInt(low),
  },
  // Arguments: highest part first.
  concat: {
    accepts: (widths, { width }) => widths.reduce((sum, each) => sum + each, 0) === width,
    meaning: (values, widths) => values.reduce((bits, each, index) => (bits << BigInt(widths[index])) | each, 0n),
  },
  zeroExtend: { accepts: extension, meaning: ([a]) => a },
  signExtend: { accepts: extension, meaning: ([a], [width]) => signed(width, a) },
};

/** Whether an opcode is described in `operators`, as opposed to reading state. */
export function isPure(op: Opcode): op is PureOpcode {
  return op !== "signal" && op !== "memoryRead";
}

export function commutes(op: Opcode): boolean {
  return isPure(op) && operators[op].commutes === true;
}

/** The bits that a pure operation gives for these argument bits. */
export function evaluate(operation: Operation, values: readonly bigint[], widths: readonly number[]): bigint {
  return BigInt.asUintN(operation.width, operators[operation.op as PureOpcode].meaning(values, widths, operation));
}
