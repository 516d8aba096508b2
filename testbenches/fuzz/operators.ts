/** Each operator of the language: how to call it, and what the manual says it gives, in plain integers. */
import { at, Bool, cat, Enum, equal, mux, pack, SInt, UInt, unpack, Vec, wire } from "../../hdl/index.js";
import { bool, encodings, fits, type Kind, sint, uint, type ValueType } from "./circuit.js";
import { fixedOperators } from "./fixed-operators.js";

/** A signal of a type that only the circuit's data knows. */
// biome-ignore lint/suspicious/noExplicitAny: tsc cannot follow types that are chosen at run time.
export type Untyped = any;

/** `same` is the kind of the first operand; `alike` is its width too; `amount` is an unsigned index or distance. */
export type Operand = Kind | "integer" | "same" | "alike" | "amount" | "narrow" | "any";

export interface Operator {
  readonly operands: readonly Operand[];
  /** The last operand may come many times. */
  readonly repeats?: boolean;
  /** The last operand may be a bare number, if it has the type of the first. */
  readonly takesLiteral?: boolean;
  /** The limit on `detail`, a number that is part of the call. */
  readonly details?: (types: ValueType[]) => number;
  readonly type: (types: ValueType[], detail: number) => ValueType;
  readonly build: (signals: Untyped[], detail: number) => Untyped;
  /** The exact result, before it is wrapped to `type`. */
  readonly value: (values: bigint[], types: ValueType[], detail: number) => bigint;
}

const enums = Object.fromEntries(
  Object.entries(encodings).map(([width, keys]) => [
    width,
    Enum(Object.fromEntries(keys.map((key) => [enumName(key), Number(key)]))),
  ]),
);

export function enumName(key: bigint): string {
  return `E${key}`;
}

export function hardwareType({ kind, width }: ValueType): Untyped {
  return kind === "bool" ? Bool : kind === "enum" ? enums[width] : kind === "sint" ? SInt(width) : UInt(width);
}

const first = ([a]: ValueType[]) => a;
const wider = (types: ValueType[]) => ({ kind: types[0].kind, width: Math.max(...types.map(({ width }) => width)) });
const total = (types: ValueType[]) => types.reduce((sum, { width }) => sum + width, 0);
const truth = (holds: boolean) => (holds ? 1n : 0n);
const bitsOf = (value: bigint, { width }: ValueType) => BigInt.asUintN(width, value);
const distance = (amount: bigint, { width }: ValueType) => (amount > width ? BigInt(width) : amount);
const ones = (value: bigint, type: ValueType) =>
  [...bitsOf(value, type).toString(2)].filter((bit) => bit === "1").length;
/** Says that a wrapping result is meant to wrap. */
const wrapped = (signal: Untyped) => signal.extend(signal.width);

function binary(
  name: string,
  type: Operator["type"],
  value: (a: bigint, b: bigint) => bigint,
  left: Operand = "integer",
): Operator {
  const build = ([a, b]: Untyped[]) => (name === "add" || name === "sub" ? wrapped(a[name](b)) : a[name](b));
  return { operands: [left, "same"], takesLiteral: true, type, build, value: ([a, b]) => value(a, b) };
}

function unary(
  name: string,
  operand: Operand,
  type: (a: ValueType) => ValueType,
  value: (a: bigint, type: ValueType) => bigint,
): Operator {
  return {
    operands: [operand],
    type: ([a]) => type(a),
    build: ([a]) => a[name](),
    value: ([a], [from]) => value(a, from),
  };
}

const comparison = (name: string, holds: (a: bigint, b: bigint) => boolean, left?: Operand) =>
  binary(
    name,
    () => bool,
    (a, b) => truth(holds(a, b)),
    left,
  );

export const operators: Readonly<Record<string, Operator>> = {
  ...fixedOperators,
  add: binary("add", wider, (a, b) => a + b),
  sub: binary("sub", wider, (a, b) => a - b),
  addWide: binary(
    "addWide",
    (types) => ({ ...types[0], width: wider(types).width + 1 }),
    (a, b) => a + b,
  ),
  subWide: binary(
    "subWide",
    (types) => sint(wider(types).width + 1),
    (a, b) => a - b,
  ),
  mul: binary(
    "mul",
    (types) => ({ ...types[0], width: total(types) }),
    (a, b) => a * b,
  ),
  div: binary("div", first, (a, b) => (b === 0n ? -1n : a / b)),
  rem: binary("rem", first, (a, b) => (b === 0n ? a : a % b)),
  and: binary("and", wider, (a, b) => a & b),
  or: binary("or", wider, (a, b) => a | b),
  xor: binary("xor", wider, (a, b) => a ^ b),
  both: binary("and", first, (a, b) => a & b, "bool"),
  either: binary("or", first, (a, b) => a | b, "bool"),
  differ: binary("xor", first, (a, b) => a ^ b, "bool"),
  eq: comparison("eq", (a, b) => a === b, "any"),
  ne: comparison("ne", (a, b) => a !== b, "any"),
  lt: comparison("lt", (a, b) => a < b),
  le: comparison("le", (a, b) => a <= b),
  gt: comparison("gt", (a, b) => a > b),
  ge: comparison("ge", (a, b) => a >= b),
  not: unary(
    "not",
    "integer",
    (a) => a,
    (a) => ~a,
  ),
  isLow: unary(
    "not",
    "bool",
    (a) => a,
    (a) => ~a,
  ),
  asUInt: unary(
    "asUInt",
    "any",
    ({ width }) => uint(width),
    (a) => a,
  ),
  asSInt: unary(
    "asSInt",
    "integer",
    ({ width }) => sint(width),
    (a) => a,
  ),
  toSInt: unary(
    "toSInt",
    "uint",
    ({ width }) => sint(width + 1),
    (a) => a,
  ),
  andR: unary(
    "andR",
    "integer",
    () => bool,
    (a, type) => truth(ones(a, type) === type.width),
  ),
  orR: unary(
    "orR",
    "integer",
    () => bool,
    (a) => truth(a !== 0n),
  ),
  xorR: unary(
    "xorR",
    "integer",
    () => bool,
    (a, type) => BigInt(ones(a, type) % 2),
  ),
  neg: { operands: ["integer"], type: first, build: ([a]) => wrapped(a.neg()), value: ([a]) => -a },
  addSigned: {
    operands: ["uint", "sint"],
    type: wider,
    build: ([a, b]) => wrapped(a.addSigned(b)),
    value: ([a, b]) => a + b,
  },
  shl: {
    operands: ["integer", "amount"],
    type: first,
    build: ([a, b]) => wrapped(a.shl(b)),
    value: ([a, b], [type]) => a << distance(b, type),
  },
  shr: {
    operands: ["integer", "amount"],
    type: first,
    build: ([a, b]) => a.shr(b),
    value: ([a, b], [type]) => a >> distance(b, type),
  },
  shlWide: {
    operands: ["integer", "narrow"],
    type: ([a, b]) => ({ ...a, width: a.width + 2 ** b.width - 1 }),
    build: ([a, b]) => a.shlWide(b),
    value: ([a, b]) => a << b,
  },
  shlBy: {
    operands: ["integer"],
    details: ([a]) => a.width + 3,
    type: first,
    build: ([a], by) => wrapped(a.shl(by)),
    value: ([a], _, by) => a << BigInt(by),
  },
  shrBy: {
    operands: ["integer"],
    details: ([a]) => a.width + 3,
    type: first,
    build: ([a], by) => a.shr(by),
    value: ([a], _, by) => a >> BigInt(by),
  },
  shlWideBy: {
    operands: ["integer"],
    details: () => 70,
    type: ([a], by) => ({ ...a, width: a.width + by }),
    build: ([a], by) => a.shlWide(by),
    value: ([a], _, by) => a << BigInt(by),
  },
  bit: {
    operands: ["integer", "amount"],
    type: () => bool,
    build: ([a, b]) => a.bit(b),
    value: ([a, b], [type]) => bitsOf(a, type) >> distance(b, type),
  },
  bitAt: {
    operands: ["integer"],
    details: ([a]) => a.width,
    type: () => bool,
    build: ([a], at) => (a.width > 0 ? a.bit(at) : a.orR()),
    value: ([a], _, at) => a >> BigInt(at),
  },
  // The detail holds both ends.
  slice: {
    operands: ["integer"],
    details: ([a]) => (a.width + 1) ** 2,
    type: ([a], ends) => uint(sliceOf(a.width, ends).width),
    build: ([a], ends) => {
      const { low, width } = sliceOf(a.width, ends);
      return a.slice(low + width - 1, low);
    },
    value: ([a], [type], ends) => a >> BigInt(sliceOf(type.width, ends).low),
  },
  sliceAt: {
    operands: ["integer", "amount"],
    details: ([a]) => a.width + 1,
    type: (_, width) => uint(width),
    build: ([a, offset], width) => a.sliceAt(offset, width),
    value: ([a, offset], [type]) => bitsOf(a, type) >> distance(offset, type),
  },
  matches: {
    operands: ["uint"],
    details: () => 3 ** 6,
    type: () => bool,
    build: ([a], digits) => a.matches(...patternsOf(a.width, digits)),
    value: ([a], [{ width }], digits) => truth(patternsOf(width, digits).some((pattern) => fits(a, pattern))),
  },
  resize: {
    operands: ["integer"],
    details: () => 201,
    type: ([a], width) => ({ ...a, width }),
    build: ([a], width) => (width % 2 ? a.resize(width) : width > a.width ? a.extend(width) : a.truncate(width)),
    value: ([a]) => a,
  },
  cat: {
    operands: ["any"],
    repeats: true,
    type: (types) => uint(total(types)),
    build: (parts) => cat(...parts),
    value: (values, types) =>
      values.reduce((bits, value, at) => (bits << BigInt(types[at].width)) | bitsOf(value, types[at]), 0n),
  },
  mux: {
    operands: ["any", "same", "bool"],
    type: ([a, b]) => wider([a, b]),
    build: ([a, b, test]) => mux(test, a, b),
    value: ([a, b, test]) => (test ? a : b),
  },
  at: {
    operands: ["amount", "uint"],
    repeats: true,
    type: ([, ...elements]) => wider(elements),
    build: ([index, ...elements]) => at(elements, index),
    value: ([index, ...elements]) => elements[Number(index)] ?? 0n,
  },
  equal: {
    operands: ["integer", "alike", "alike", "alike"],
    type: () => bool,
    build: ([a, b, c, d]) => equal({ a, b }, d.width > 0 ? { a: c, b: d } : ({ a: c } as Untyped)),
    value: ([a, b, c, d]) => truth(a === c && b === d),
  },
  reverse: {
    operands: ["narrow"],
    type: first,
    build: ([a]) => pack(unpack(Vec(a.width, Bool), a).toReversed()),
    value: ([a], [{ width }]) => BigInt(`0b0${[...a.toString(2).padStart(width, "0")].reverse().join("")}`),
  },
  // A word that depends on itself, though no bit does.
  ripple: {
    operands: ["narrow", "bool"],
    type: ([a]) => uint(a.width + 1),
    build: ([a, start]) => {
      const carries = wire(UInt(a.width + 1));
      carries.set(cat(carries.truncate(a.width).xor(a), start));
      return carries;
    },
    value: ([a, start], [{ width }]) => {
      let carries = start;
      for (let bit = 0n; bit < width; bit++) carries |= (((carries ^ a) >> bit) & 1n) << (bit + 1n);
      return carries;
    },
  },
  asEnum: {
    operands: ["uint"],
    details: () => 3,
    type: (_, size) => ({ kind: "enum", width: size + 1 }),
    build: ([a], size) => unpack(enums[size + 1], a.resize(size + 1)),
    value: ([a]) => a,
  },
  is: {
    operands: ["enum"],
    type: () => bool,
    build: ([a]) => (a.width > 1 ? a.is("E0", "E3") : a.is("E0")),
    value: ([a]) => truth(a === 0n || a === 3n),
  },
};

function sliceOf(whole: number, ends: number) {
  const [a, b] = [ends % (whole + 1), Math.floor(ends / (whole + 1))];
  return { low: Math.min(a, b), width: Math.abs(a - b) };
}

/** Two patterns, each of which tests up to three bits: the lowest, the middle one and the highest. */
function patternsOf(width: number, digits: number): string[] {
  return [digits % 27, Math.floor(digits / 27)].map((three) => {
    const digitAt = (bit: number) => [0, width >> 1, width - 1].indexOf(bit);
    return Array.from({ length: width }, (_, bit) =>
      digitAt(bit) < 0 ? "?" : "01?"[Math.floor(three / 3 ** digitAt(bit)) % 3],
    ).join("");
  });
}
