import { fail, requireLegal } from "./elaboration/faults.js";
import { wholeNumber } from "./options.js";
import { show } from "./show.js";
import { captureOrigin, type Origin } from "./source/origin.js";
import type * as values from "./values.js";

/** The most bits in one signal. */
const widestSignal = 65_536;
const mostLeaves = 2 ** 20;
/** Keeps every fixed-point value, and its raw integer, within the range of a JavaScript number. */
const mostFixedBits = 512;

/** The type `Bool`. */
export interface BoolType {
  readonly kind: "bool";
  readonly width: number;
}
/** What `UInt(n)` returns. */
export interface UIntType {
  readonly kind: "uint";
  readonly width: number;
}
/** A `UInt` that may have no bits. As a field, `connect` lets it be left out, and elaboration checks that it has none. */
export interface MaybeEmptyType extends UIntType {
  /** Only tsc sees this. */
  readonly maybeEmpty?: true;
}
/** What `SInt(n)` returns. */
export interface SIntType {
  readonly kind: "sint";
  readonly width: number;
}
/** What `SFixed(...)` and `UFixed(...)` return: an integer's bits, which stand for it over `2 ** fractionBits`. */
export interface FixedType {
  readonly kind: "uint" | "sint";
  readonly width: number;
  /** The bits above the point, with the sign if there is one. */
  readonly integerBits: number;
  readonly fractionBits: number;
}
/** The type `Clock`. */
export interface ClockType {
  readonly kind: "clock";
  readonly width: number;
}
/** What `Enum(...)` returns. */
export interface EnumType<Name extends string = string> {
  readonly kind: "enum";
  readonly width: number;
  readonly names: readonly Name[];
  readonly encodings: ReadonlyMap<Name, bigint>;
  /** Where it was declared, which gives it a name. */
  readonly origin: Origin;
}
/** How the ports of a standard bus are named in Verilog. */
export interface BusNaming {
  /** What vendor tools call the bus, such as `"axi4"`. */
  readonly protocol?: string;
  /** The standard name of each leaf, by its path: `{ "aw.bits.address": "awaddr" }`. */
  readonly portNames?: Readonly<Record<string, string>>;
}
/** What `Struct({...})` returns. */
export interface StructType<Fields = Readonly<Record<string, PortType>>> extends BusNaming {
  readonly kind: "struct";
  readonly width: number;
  readonly fields: Fields;
}
/** What `Vec(n, T)` returns. */
export interface VecType<Element = PortType> {
  readonly kind: "vec";
  readonly width: number;
  readonly length: number;
  readonly element: Element;
}

/** A type that is no struct or vector. */
export type LeafType = BoolType | UIntType | SIntType | EnumType | ClockType;
interface AnyStruct extends StructType<{ readonly [name: string]: PortType }> {}
interface AnyVec extends VecType<PortType> {}
interface PlainStruct extends StructType<{ readonly [name: string]: Type }> {}
interface PlainVec extends VecType<Type> {}

/** Any type, even one with flipped parts: what a port or a wire can have. */
export type PortType = (LeafType | AnyStruct | AnyVec) & { readonly flipped?: boolean };
/** A type whose parts all flow one way: what a register, a memory or a payload can have. */
export type Type = (LeafType | PlainStruct | PlainVec) & { readonly flipped?: false };
/** What `flipped(T)` returns. */
export type Flipped<T> = T & { readonly flipped: true; readonly unflipped: T };
/** What `Valid(T)` returns. */
export type ValidType<T> = StructType<{ readonly valid: BoolType; readonly bits: T }>;
/** What `Decoupled(T)` returns. */
export type DecoupledType<T> = StructType<{
  readonly valid: BoolType;
  readonly ready: Flipped<BoolType>;
  readonly bits: T;
}>;

/** A one-bit truth value. */
export type Bool = values.Bool;
/** An unsigned value. */
export type UInt = values.UInt;
/** A two's-complement value. */
export type SInt = values.SInt;
/** A fixed-point value, signed or not. */
export type Fixed = values.Fixed;
/** A value that is one of these names. */
export type Enum<Name extends string = string> = values.Enum<Name>;
/** A clock. */
export type Clock = values.Clock;

/** One bit that is true or false: the type of conditions. */
export const Bool: BoolType = { kind: "bool", width: 1 };
/** The type of a port or wire that carries a clock. */
export const Clock: ClockType = { kind: "clock", width: 1 };

/** An unsigned integer of `width` bits, from 0 to 65,536. */
export function UInt(width: 0): MaybeEmptyType;
export function UInt(width: number): UIntType;
export function UInt(width: number): UIntType {
  return { kind: "uint", width: checkedWidth(width) };
}

/** A two's-complement integer of `width` bits, from 0 to 65,536. */
export function SInt(width: number): SIntType {
  return { kind: "sint", width: checkedWidth(width) };
}

/** A signed fixed-point number. The sign is one of the integer bits, so `SFixed(1, 15)` runs from -1 to below 1. */
export function SFixed(integerBits: number, fractionBits: number): FixedType {
  return fixed("sint", integerBits, fractionBits);
}

/** An unsigned fixed-point number: `UFixed(4, 2)` runs from 0 to 15.75 in steps of 0.25. */
export function UFixed(integerBits: number, fractionBits: number): FixedType {
  return fixed("uint", integerBits, fractionBits);
}

function fixed(kind: FixedType["kind"], integerBits: number, fractionBits: number): FixedType {
  const counts = [integerBits, fractionBits];
  const spelt = (): string => `${kind === "sint" ? "SFixed" : "UFixed"}(${counts.map(show).join(", ")})`;
  if (!counts.every(Number.isInteger) || integerBits + fractionBits < 1) {
    const hint = "Give the integer bits and the fraction bits: whole numbers whose sum, the width, is at least 1.";
    fail({ code: "bad-type", message: `There is no ${spelt()}.`, hint });
  }
  if (counts.some((count) => Math.abs(count) > mostFixedBits)) {
    fail({
      code: "limit",
      message: `This would be ${spelt()}, and the limit is ${mostFixedBits} bits on each side of the point.`,
      hint: "Shorten results with .convert(). A shift by a signal grows by its largest amount, so keep that narrow.",
    });
  }
  return { kind, width: integerBits + fractionBits, integerBits, fractionBits };
}

export function isFixed(type: PortType): type is FixedType & PortType {
  return "fractionBits" in type;
}

/** One of a few names, numbered from 0 or as given: `Enum("I", "S", "M")`, `Enum({ OKAY: 0, SLVERR: 2 })`. */
export function Enum<const Name extends string>(...names: readonly Name[]): EnumType<Name>;
export function Enum<const Name extends string>(encodings: Readonly<Record<Name, number | bigint>>): EnumType<Name>;
export function Enum(...given: readonly unknown[]): EnumType {
  const byRecord = given.length === 1 && typeof given[0] === "object" && !Array.isArray(given[0]);
  const entries = byRecord ? Object.entries(given[0] ?? {}) : given.map((name, index) => [name, index]);
  const hint = 'Write Enum("idle", "busy") or Enum({ idle: 0, busy: 2 }).';
  const refuse = (message: string): never => fail({ code: "bad-type", message, hint });
  if (entries.length === 0) refuse("An enum needs at least one name.");
  const encodings = new Map<string, bigint>();
  const taken = new Set<bigint>();
  for (const [name, encoding] of entries) {
    if (typeof name !== "string" || name === "otherwise") return refuse(`An enum cannot have the name ${show(name)}.`);
    const whole = (typeof encoding === "bigint" || Number.isSafeInteger(encoding)) && Number(encoding) >= 0;
    const bits = whole ? BigInt(encoding as number) : refuse(`"${name}" cannot be encoded as ${show(encoding)}.`);
    if (encodings.has(name) || taken.has(bits)) refuse(`"${name}" repeats a name or an encoding of its enum.`);
    encodings.set(name, bits);
    taken.add(bits);
  }
  const width = [...taken].reduce((widest, bits) => Math.max(widest, bits.toString(2).length), 1);
  return { kind: "enum", width, names: [...encodings.keys()], encodings, origin: captureOrigin(Enum) };
}

/** Named fields. Its value is a plain object, and packs with the first field lowest. */
export function Struct<Fields extends Readonly<Record<string, PortType>>>(
  fields: Fields,
  naming: BusNaming = {},
): StructType<Fields> {
  let width = 0;
  for (const [name, type] of Object.entries(fields)) width += requireType(type, `The field \`${name}\``).width;
  return { kind: "struct", width, fields: { ...fields }, ...naming };
}

/** `length` values of one type. Its value is a plain array, and packs with element 0 lowest. */
export function Vec<Element extends PortType>(length: number, element: Element): VecType<Element> {
  requireLegal("A vector's length", length, wholeNumber(0));
  const type: VecType<Element> = {
    kind: "vec",
    width: length * requireType(element, "A vector's element").width,
    length,
    element,
  };
  if (leafCount(type) <= mostLeaves) return type;
  const message = `This vector has ${leafCount(type)} signals, and the limit is ${mostLeaves}.`;
  return fail({ code: "limit", message, hint: "Keep this much data in a memory()." });
}

/** The same type, flowing against the struct or port that holds it. */
export function flipped<T extends PortType>(type: T): T extends Flipped<infer Inner> ? Inner : Flipped<T>;
export function flipped(type: PortType): PortType {
  const flip = { ...requireType(type, "What is flipped"), flipped: true, unflipped: type };
  return type.flipped ? unflipped(type) : flip;
}

/** A payload that means something while `valid` is high. It cannot be held up. */
export function Valid<T extends Type>(bits: T): ValidType<T> {
  return Struct({ valid: Bool, bits });
}

/**
 * A stream. An item moves on an edge where `valid` and `ready` are both high. Once `valid` is high, it and `bits`
 * hold until then; `valid` never waits for `ready`.
 */
export function Decoupled<T extends Type>(bits: T): DecoupledType<T> {
  return Struct({ valid: Bool, ready: flipped(Bool), bits });
}

/** The exact number of bits that index `count` things: 0 for one thing, 2 for three or four. */
export function indexBits(count: number): number {
  requireLegal("The count given to indexBits", count, wholeNumber(0));
  return count <= 1 ? 0 : (count - 1).toString(2).length;
}

export function unflipped<T extends PortType>(type: T): T {
  return type.flipped ? (type as Flipped<T>).unflipped : type;
}

export function leafCount(type: PortType): number {
  if (type.kind === "vec") return type.length * leafCount(type.element);
  if (type.kind !== "struct") return 1;
  return Object.values(type.fields).reduce((sum, field) => sum + leafCount(field), 0);
}

/** A type as the user would write it. */
export function describeType(type: PortType): string {
  if (isFixed(type)) return `${type.kind === "sint" ? "S" : "U"}Fixed(${type.integerBits}, ${type.fractionBits})`;
  switch (type.kind) {
    case "bool":
      return "Bool";
    case "clock":
      return "Clock";
    case "uint":
      return `UInt(${type.width})`;
    case "sint":
      return `SInt(${type.width})`;
    case "enum":
      return `Enum(${type.names.map(show).join(", ")})`;
    case "vec":
      return `Vec(${type.length}, ${describeType(type.element)})`;
    case "struct":
      return `Struct({ ${Object.keys(type.fields).join(", ")} })`;
  }
}

const kinds: ReadonlySet<unknown> = new Set(["bool", "uint", "sint", "enum", "clock", "struct", "vec"]);

export function isType(value: unknown): value is PortType {
  return kinds.has((value as PortType | undefined)?.kind);
}

export function requireType(type: unknown, what: string): PortType {
  if (isType(type)) return type;
  const hint =
    type === UInt || type === SInt
      ? "Give it a width, as in UInt(8)."
      : type === SFixed || type === UFixed
        ? "Give it its integer and fraction bits, as in SFixed(1, 15)."
        : "Give a type, such as Bool, UInt(8) or Struct({ ... }).";
  return fail({ code: "bad-type", message: `${what} must be a hardware type, but it is ${show(type)}.`, hint });
}

export function checkedWidth(width: number): number {
  if (typeof width === "number" && width > widestSignal) {
    const message = `This signal would have ${width} bits, and the limit is ${widestSignal}.`;
    fail({ code: "limit", message, hint: "Split it into a Vec, or keep the data in a memory()." });
  }
  return requireLegal("A width", width, wholeNumber(0));
}
