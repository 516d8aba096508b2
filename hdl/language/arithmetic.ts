/** Arithmetic and comparisons. */
import { any, apply, constant, not, resize, slice } from "../elaboration/expression.js";
import { Bool, type LeafType, SInt, UInt } from "../types.js";
import * as fixed from "./fixed/arithmetic.js";
import { isFixedSignal } from "./fixed/operands.js";
import {
  aligned,
  bitsNeeded,
  integerOf,
  operand,
  operandPlace,
  read,
  requireInteger,
  requireKind,
  result,
  widen,
} from "./operands.js";
import type { Signal } from "./signal.js";

export function isSigned(signal: Signal): boolean {
  return signal.type.kind === "sint";
}

/** An integer of the same signedness. */
export function resized(signal: Signal, width: number): LeafType {
  return isSigned(signal) ? SInt(width) : UInt(width);
}

export function wrapping(op: "add" | "sub", left: Signal, right: unknown): Signal {
  requireInteger(left, op);
  const args = aligned(op, left, right);
  return result(resized(left, args[0].width), apply(op, args[0].width, args), op);
}

export function negate(value: Signal): Signal {
  requireInteger(value, "neg");
  return result(value.type, apply("sub", value.width, [constant(value.width, 0n), read(value)]), "neg");
}

export function widening(op: "add" | "sub", left: Signal, right: unknown): Signal {
  requireInteger(left, `${op}Wide`);
  const narrow = aligned(`${op}Wide`, left, right);
  const width = narrow[0].width + 1;
  const args = narrow.map((each) => resize(each, width, isSigned(left)));
  return result(op === "sub" ? SInt(width) : resized(left, width), apply(op, width, args));
}

export function addSigned(base: Signal, given: unknown): Signal {
  requireKind(base, "addSigned", "uint");
  const place = operandPlace("addSigned", base);
  // A literal offset may use the whole unsigned range, in either direction.
  const isNumber = typeof given === "number" || typeof given === "bigint";
  if (isNumber && bitsNeeded(integerOf(given), true) <= base.width + 1) {
    return result(
      base.type,
      apply("add", base.width, [read(base), constant(base.width, integerOf(given))]),
      "addSigned",
    );
  }
  const offset = operand(SInt(base.width), given, place);
  const width = Math.max(base.width, offset.width);
  const args = [widen(base, width, () => ".addSigned()"), widen(offset, width, place)];
  return result(UInt(width), apply("add", width, args), "addSigned");
}

export function multiply(left: Signal, other: unknown): Signal {
  requireInteger(left, "mul");
  const right = operand(left.type, other, operandPlace("mul", left));
  const type = resized(left, left.width + right.width);
  if (left.width === 0 || right.width === 0) return result(type, constant(type.width, 0n));
  return result(type, apply(isSigned(left) ? "mulSigned" : "mul", type.width, [read(left), read(right)]));
}

export function divide(op: "div" | "rem", left: Signal, right: unknown): Signal {
  requireInteger(left, op);
  const args = aligned(op, left, right);
  return result(left.type, slice(apply(isSigned(left) ? `${op}Signed` : op, args[0].width, args), 0, left.width));
}

export function compare(op: "eq" | "ne" | "lt" | "le" | "gt" | "ge", left: Signal, right: unknown): Signal {
  const isEquality = op === "eq" || op === "ne";
  if (isEquality) requireKind(left, op, "uint", "sint", "fixed", "bool", "enum");
  else requireKind(left, op, "uint", "sint", "fixed");
  const { args, signed } = isFixedSignal(left)
    ? fixed.comparable(op, left, right)
    : { args: aligned(op, left, right), signed: isSigned(left) };
  if (op === "gt" || op === "le") args.reverse();
  // Synthesis spends a carry chain on a comparison with 0.
  const isSignTest = isFixedSignal(left) && signed && !isEquality && args[1].value === 0n;
  const test = isSignTest
    ? slice(args[0], args[0].width - 1, 1)
    : apply(isEquality ? "eq" : signed ? "ltSigned" : "lt", 1, args);
  return result(Bool, op === "ne" || op === "le" || op === "ge" ? not(test) : test);
}

export function isAnyOf(state: Signal, names: readonly unknown[]): Signal {
  requireKind(state, "is", "enum");
  return result(Bool, any(names.map((name) => apply("eq", 1, aligned("is", state, name)))));
}
