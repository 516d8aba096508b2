/** Identities on machine words. They remove most of the masks and shifts that cutting signals into limbs makes. */
import { evaluate, type Opcode } from "../../../hdl/backend.js";
import type { Graph } from "./graph.js";
import { type BinaryOp, bitLength, ones, sizeOf, type Word } from "./word.js";

type Peephole = (graph: Graph, a: Word, b: Word) => Word | undefined;

function fold(graph: Graph, op: BinaryOp, a: Word, left: bigint, right: bigint): Word {
  const size = sizeOf(a);
  const operand = op.startsWith("sh") ? right % BigInt(size) : right;
  const value = evaluate({ op: op as Opcode, width: size }, [left, operand], [size, size]);
  return graph.constant(a.long && op !== "eq" && !op.startsWith("lt"), value);
}

/** The constant second argument of `word`, if its operator is `op`. */
export function constantIn(op: BinaryOp, word: Word): bigint | undefined {
  return word.op === op ? word.args[1].value : undefined;
}

/** `word` without a mask that keeps all of its low `bits`, for a use that looks at no others. */
function unmasked(word: Word, bits: number): Word {
  const mask = constantIn("and", word);
  return mask !== undefined && (mask & ones(bits)) === ones(bits) ? word.args[0] : word;
}

const and: Peephole = (graph, a, b) => {
  if (a === b) return a;
  if (b.value === undefined) return undefined;
  const kept = b.value & ones(a.bits);
  if (kept === 0n) return graph.constant(a.long, 0);
  if (kept === ones(a.bits)) return a;
  const inner = constantIn("and", a);
  return inner === undefined ? undefined : graph.binary("and", a.args[0], inner & b.value);
};

function rotation(graph: Graph, up: Word, down: Word): Word | undefined {
  const [left, right] = [constantIn("shl", up), constantIn("shr", down)];
  if (left === undefined || right === undefined || up.args[0] !== down.args[0]) return undefined;
  return Number(left + right) === sizeOf(up) ? graph.binary("rotateLeft", up.args[0], left) : undefined;
}

const or: Peephole = (graph, a, b) => {
  if (a === b || b.value === 0n) return a;
  if (b.value !== undefined && (b.value & ones(a.bits)) === ones(a.bits)) return b;
  return rotation(graph, a, b) ?? rotation(graph, b, a);
};

const shl: Peephole = (graph, a, b) => {
  if (a.value === 0n || b.value === 0n) return a;
  if (b.value === undefined) return undefined;
  const source = unmasked(a, sizeOf(a) - (Number(b.value) % sizeOf(a)));
  return source === a ? undefined : graph.binary("shl", source, b);
};

const shr: Peephole = (graph, a, b) => {
  if (a.value === 0n || b.value === 0n) return a;
  if (b.value === undefined || b.value >= sizeOf(a)) return undefined;
  if (b.value >= a.bits) return graph.constant(a.long, 0);
  const inner = constantIn("shr", a);
  return inner !== undefined && inner + b.value < sizeOf(a)
    ? graph.binary("shr", a.args[0], inner + b.value)
    : undefined;
};

const eq: Peephole = (graph, a, b) => {
  if (a === b) return graph.constant(false, 1);
  if (b.value === undefined) return undefined;
  if (bitLength(b.value) > a.bits) return graph.constant(false, 0);
  if (b.value === 1n && a.bits === 1) return graph.convert(a, false);
  if (b.value === 0n && constantIn("eq", a) === 0n && a.args[0].bits === 1) return graph.convert(a.args[0], false);
  return b.value === 0n && a.op === "xor" ? graph.binary("eq", a.args[0], a.args[1]) : undefined;
};

const lt: Peephole = (graph, a, b) => {
  if (a === b || b.value === 0n) return graph.constant(false, 0);
  return b.value !== undefined && ones(a.bits) < b.value ? graph.constant(false, 1) : undefined;
};

const mul: Peephole = (graph, a, b) => {
  if (b.value === 0n) return b;
  const isPowerOfTwo = b.value !== undefined && (b.value & (b.value - 1n)) === 0n;
  return isPowerOfTwo ? graph.binary("shl", a, b.bits - 1) : undefined;
};

const zeroIsNeutral: Peephole = (_graph, a, b) => (b.value === 0n ? a : undefined);

const peepholes: Partial<Record<BinaryOp, Peephole>> = {
  and,
  or,
  shl,
  shr,
  eq,
  lt,
  mul,
  add: zeroIsNeutral,
  sub: zeroIsNeutral,
  xor: zeroIsNeutral,
  shrSigned: zeroIsNeutral,
};

/** A simpler word for this operation, if one is known. Of a commutative operator's arguments, a constant is last. */
export function simplerBinary(graph: Graph, op: BinaryOp, a: Word, b: Word): Word | undefined {
  if (a.value !== undefined && b.value !== undefined) return fold(graph, op, a, a.value, b.value);
  return peepholes[op]?.(graph, a, b);
}

/** Whether a word is the `and` or the `or` of two bits. */
export function isGate({ op, long, args }: Word): boolean {
  return (op === "and" || op === "or") && !long && args[0].bits <= 1 && args[1].bits <= 1;
}

/** The 32-bit word that is 0 exactly when `condition` is not, if there is one. */
export function opposite(condition: Word): Word | undefined {
  return constantIn("eq", condition) === 0n && !condition.args[0].long ? condition.args[0] : undefined;
}

export function simplerMux(graph: Graph, condition: Word, high: Word, low: Word): Word | undefined {
  if (high === low) return high;
  if (condition.value !== undefined) return condition.value ? high : low;
  if (condition.bits === 1 && high.value === 1n && low.value === 0n) return graph.convert(condition, high.long);
  const inverse = opposite(condition);
  if (inverse) return graph.mux(inverse, low, high);
  if (high.op === "mux" && high.args[0] === condition) return graph.mux(condition, high.args[1], low);
  return low.op === "mux" && low.args[0] === condition ? graph.mux(condition, high, low.args[2]) : undefined;
}
