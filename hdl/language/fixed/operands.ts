/** How signals and real numbers become the bits of a fixed-point format, with nothing lost in silence. */
import { concat, constant, type Expression, resize } from "../../elaboration/expression.js";
import { report } from "../../elaboration/faults.js";
import { describeType, type FixedType, isFixed } from "../../types.js";
import { bitsNeeded, capital, mismatch, type Place, read } from "../operands.js";
import { Signal } from "../signal.js";
import { commonFormat, describeRange, exactly, format, hasSign, rawRange, rounded, sameFormat } from "./formats.js";

export type FixedSignal = Signal & { readonly type: FixedType };

/** A number with more significant bits than this is a decimal fraction that JavaScript has already rounded. */
const mostLiteralBits = 32;

export function isFixedSignal(value: unknown): value is FixedSignal {
  return value instanceof Signal && isFixed(value.type);
}

/** The bits of a value in a format that has at least its fraction bits. */
export function align(value: FixedSignal, type: FixedType): Expression {
  const padded = concat([read(value), constant(type.fractionBits - value.type.fractionBits, 0n)]);
  return resize(padded, type.width, hasSign(value.type));
}

/** `value` as exactly the bits of `type`, which must hold it. */
export function fitFixed(type: FixedType, value: unknown, place: Place): Expression {
  if (typeof value === "number") return literal(type, value, place);
  if (!isFixedSignal(value)) return mismatch(type, value, place);
  const common = commonFormat([type, value.type]);
  if (sameFormat(common, type)) return align(value, type);
  const isFiner = common.fractionBits > type.fractionBits;
  const isLarger = common.integerBits > type.integerBits || common.kind !== type.kind;
  const choices = [isFiner && 'round: "halfEven"', isLarger && 'overflow: "saturate"'].filter(Boolean).join(", ");
  report({
    code: "too-wide",
    message: `${capital(place())}, of type ${describeType(type)}, cannot hold every value of ${value.describe()}.`,
    hint: `Widen it to ${describeType(common)}, or say what may be lost: .convert(${describeType(type)}, { ${choices} }).`,
  });
  return constant(type.width, 0n);
}

function literal(type: FixedType, value: number, place: Place): Expression {
  if (!Number.isFinite(value)) return mismatch(type, value, place);
  const given = exactly(value);
  const dropped = given.fractionBits - type.fractionBits;
  const raw = rounded(given.raw, dropped, "floor");
  const [least, greatest] = rawRange(type);
  if (raw < least || raw > greatest) {
    report({
      code: "literal-too-wide",
      message: `${value} does not fit ${place()}, of type ${describeType(type)}, which runs ${describeRange(type)}.`,
      hint: `Widen the type, or take its nearest value with quantize(${describeType(type)}, ${value}, { overflow: "saturate" }).`,
    });
  } else if (dropped > 0 && raw << BigInt(dropped) !== given.raw) {
    report({
      code: "inexact-literal",
      message: `${value} is not exact in ${place()}, of type ${describeType(type)}, whose step is ${2 ** -type.fractionBits}.`,
      hint: `Round it with quantize(${describeType(type)}, ${value}).`,
    });
  }
  return constant(type.width, raw);
}

/** The other operand of an operator. A number takes the smallest format that holds it. */
export function fixedOperand(neighbour: FixedType, value: unknown, place: Place): FixedSignal {
  if (isFixedSignal(value)) return value;
  if (typeof value !== "number" || !Number.isFinite(value)) {
    return new Signal(neighbour, mismatch(neighbour, value, place)) as FixedSignal;
  }
  const { raw, fractionBits } = exactly(value);
  const width = Math.max(1, bitsNeeded(raw, raw < 0n));
  if (width > mostLiteralBits && fractionBits > Math.max(0, neighbour.fractionBits)) {
    const nearby = describeType(
      format(raw < 0n, Math.max(1, width - fractionBits), Math.max(8, neighbour.fractionBits)),
    );
    report({
      code: "inexact-literal",
      message: `${value}, ${place()}, is not a short binary fraction, so it has to be rounded.`,
      hint: `Say how finely, as in quantize(${nearby}, ${value}). To keep more than ${mostLiteralBits} bits, give it a type with lit().`,
    });
    return new Signal(neighbour, constant(neighbour.width, 0n)) as FixedSignal;
  }
  return new Signal(format(raw < 0n, width - fractionBits, fractionBits), constant(width, raw)) as FixedSignal;
}
