/** Bitwise logic, shifts, slices and changes of width. */

import { apply, constant, type Expression, high, not, resize, shift, slice } from "../elaboration/expression.js";
import { fail, report, requireLegal } from "../elaboration/faults.js";
import { wholeNumber } from "../options.js";
import { show } from "../show.js";
import { Bool, checkedWidth, indexBits, SInt, UInt } from "../types.js";
import { isSigned, resized } from "./arithmetic.js";
import {
  aligned,
  countBits,
  index,
  isLiteral,
  read,
  requireInteger,
  requireKind,
  result,
  unsigned,
  widen,
} from "./operands.js";
import { Signal } from "./signal.js";

export function bitwise(op: "and" | "or" | "xor", left: Signal, right: unknown): Signal {
  requireKind(left, op, "uint", "sint", "bool");
  if (left.type.kind === "uint" && right instanceof Signal && right.type.kind === "bool") {
    report({
      code: "wrong-type",
      message: `.${op}() of a UInt with ${show(right)} would touch bit 0 alone.`,
      hint: "To gate the whole value, use mux(). To mean bit 0, convert the Bool with .asUInt().",
    });
  }
  const args = aligned(op, left, right);
  const { width } = args[0];
  return result(left.type.kind === "bool" ? Bool : resized(left, width), apply(op, width, args));
}

export function invert(value: Signal): Signal {
  requireKind(value, "not", "uint", "sint", "bool");
  return result(value.type, not(read(value)));
}

const shiftAmount = (): string => "the shift amount";

export function shiftLeft(value: Signal, amount: unknown): Signal {
  requireInteger(value, "shl");
  return result(value.type, shift("shl", read(value), unsigned(amount, shiftAmount)), "shl");
}

export function shiftLeftWide(value: Signal, given: unknown): Signal {
  requireInteger(value, "shlWide");
  const amount = unsigned(given, shiftAmount);
  const largest = given instanceof Signal ? 2 ** amount.width - 1 : Number(amount.value);
  const type = resized(value, value.width + largest);
  return result(type, shift("shl", resize(read(value), type.width, isSigned(value)), amount));
}

export function shiftRight(value: Signal, amount: unknown): Signal {
  requireInteger(value, "shr");
  return result(value.type, shift(isSigned(value) ? "shrSigned" : "shr", read(value), unsigned(amount, shiftAmount)));
}

export function pickBit(value: Signal, given: unknown): Signal {
  requireInteger(value, "bit");
  const position = index(given, value.width, () => `the bit index into ${value.label()}`);
  if ((position.value ?? 0n) >= value.width) return result(Bool, constant(1, 0n));
  if (position.value !== undefined) return result(Bool, slice(read(value), Number(position.value), 1));
  return result(Bool, slice(shift("shr", read(value), position), 0, 1));
}

/** The number of bits from `top` down to `bottom`, which must lie within the value. */
export function sliceWidth(value: Signal, top: number, bottom: number): number {
  requireLegal("The high end of a slice", top, wholeNumber(-1));
  requireLegal("The low end of a slice", bottom, wholeNumber(0));
  if (top >= bottom - 1 && top < value.width) return top - bottom + 1;
  return fail({
    code: "out-of-range",
    message: `Bits ${top} down to ${bottom} are not within ${value.describe()}.`,
    hint: top < bottom ? `The high end comes first: (${bottom}, ${top}).` : `Its top bit is ${value.width - 1}.`,
  });
}

export function pickSlice(value: Signal, top: number, bottom: number): Signal {
  requireInteger(value, "slice");
  const width = sliceWidth(value, top, bottom);
  return result(UInt(width), slice(read(value), bottom, width));
}

/** Where a slice of `width` bits starts. A signal may put it past the top; a literal may not. */
export function sliceOffset(value: Signal, given: unknown, width: number): Expression {
  requireLegal("The width of a slice", width, wholeNumber(0));
  const place = (): string => `the offset into ${value.label()}`;
  const offset = unsigned(given, place);
  const bottom = isLiteral(given) ? Number(offset.value) : 0;
  sliceWidth(value, bottom + width - 1, bottom);
  // `lane.shl(3)` keeps the lane's own width, and so would pick the same few bits whatever the lane.
  const spanning = indexBits(value.width - width);
  return given instanceof Signal && given.wrappedBy && given.width < spanning ? widen(given, spanning, place) : offset;
}

export function pickSliceAt(value: Signal, given: unknown, width: number): Signal {
  requireInteger(value, "sliceAt");
  const offset = sliceOffset(value, given, width);
  if (offset.value === undefined) return result(UInt(width), slice(shift("shr", read(value), offset), 0, width));
  const bottom = Math.min(Number(offset.value), value.width);
  return result(UInt(width), resize(slice(read(value), bottom, Math.min(width, value.width - bottom)), width));
}

export function changeWidth(op: "extend" | "truncate" | "resize", value: Signal, width: number): Signal {
  if (op !== "extend" || value.type.kind !== "bool") requireInteger(value, op);
  checkedWidth(width);
  if (op === "extend" ? width < value.width : op === "truncate" && width > value.width) {
    report({
      code: "bad-argument",
      message: `Cannot ${op} ${value.describe()}${value.cell ? "," : ""} to ${countBits(width)}.`,
      hint: `Use .${op === "extend" ? "truncate" : "extend"}(${width}), or .resize(${width}) where it may be either.`,
    });
  }
  return result(resized(value, width), resize(read(value), width, isSigned(value)));
}

export function reinterpret(op: "asUInt" | "asSInt", value: Signal): Signal {
  if (op === "asSInt") requireKind(value, op, "uint", "sint", "fixed");
  else requireKind(value, op, "uint", "sint", "fixed", "bool", "enum");
  return result(op === "asUInt" ? UInt(value.width) : SInt(value.width), read(value));
}

export function toSigned(value: Signal): Signal {
  requireInteger(value, "toSInt");
  const type = SInt(isSigned(value) ? value.width : value.width + 1);
  return result(type, resize(read(value), type.width));
}

export function reduce(op: "and" | "or" | "xor", value: Signal): Signal {
  requireInteger(value, `${op}R`);
  return result(Bool, op === "and" && value.width === 0 ? high : apply(`${op}Reduce`, 1, [read(value)]));
}
