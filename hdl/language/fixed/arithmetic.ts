/** Fixed-point operators. Each result has a format that holds it exactly. */

import {
  apply,
  choose,
  concat,
  constant,
  type Expression,
  resize,
  shift,
  slice,
} from "../../elaboration/expression.js";
import { fail } from "../../elaboration/faults.js";
import { show } from "../../show.js";
import type { FixedType } from "../../types.js";
import { operandPlace, read, requireInteger, requireKind, result, unsigned } from "../operands.js";
import type { Signal } from "../signal.js";
import { commonFormat, format, hasSign } from "./formats.js";
import { align, type FixedSignal, fixedOperand } from "./operands.js";

export function sum(op: "add" | "sub", left: FixedSignal, other: unknown): Signal {
  const right = fixedOperand(left.type, other, operandPlace(op, left));
  const common = commonFormat([left.type, right.type]);
  const type = format(op === "sub" || hasSign(common), common.integerBits + 1, common.fractionBits);
  return result(type, apply(op, type.width, [align(left, type), align(right, type)]));
}

export function negate(value: FixedSignal): Signal {
  const type = format(true, value.type.integerBits + 1, value.type.fractionBits);
  return result(type, negated(align(value, type)));
}

function negated(bits: Expression): Expression {
  return apply("sub", bits.width, [constant(bits.width, 0n), bits]);
}

export function magnitude(value: Signal): Signal {
  requireKind(value, "abs", "fixed");
  const type = value.type as FixedType;
  const bits = read(value);
  return result(
    format(false, type.integerBits, type.fractionBits),
    hasSign(type) ? choose(slice(bits, bits.width - 1, 1), negated(bits), bits) : bits,
  );
}

export function multiply(left: FixedSignal, other: unknown): Signal {
  const right = fixedOperand(left.type, other, operandPlace("mul", left));
  const signed = hasSign(left.type) || hasSign(right.type);
  const type = format(
    signed,
    left.type.integerBits + right.type.integerBits,
    left.type.fractionBits + right.type.fractionBits,
  );
  const args = [left, right].map((each) => resize(read(each), each.width + Number(signed && !hasSign(each.type))));
  return result(type, slice(apply(signed ? "mulSigned" : "mul", args[0].width + args[1].width, args), 0, type.width));
}

/** Both operands of a comparison in one format, and whether that is signed. */
export function comparable(op: string, left: FixedSignal, other: unknown): { args: Expression[]; signed: boolean } {
  const right = fixedOperand(left.type, other, operandPlace(op, left));
  const common = commonFormat([left.type, right.type]);
  return { args: [align(left, common), align(right, common)], signed: hasSign(common) };
}

/** Multiplies or divides by a power of two. A constant amount only moves the point. */
export function scale(op: "shl" | "shr", value: FixedSignal, given: unknown): Signal {
  const { integerBits, fractionBits } = value.type;
  const signed = hasSign(value.type);
  const amount = unsigned(given, () => "the shift amount");
  if (typeof given === "number" || typeof given === "bigint") {
    const places = op === "shl" ? Number(given) : -Number(given);
    return result(format(signed, integerBits + places, fractionBits - places), read(value));
  }
  const largest = 2 ** amount.width - 1;
  if (op === "shl") {
    const type = format(signed, integerBits + largest, fractionBits);
    return result(type, shift("shl", align(value, type), amount));
  }
  const type = format(signed, integerBits, fractionBits + largest);
  return result(type, shift(signed ? "shrSigned" : "shr", concat([read(value), constant(largest, 0n)]), amount));
}

export function asFixed(value: Signal, fractionBits: number): Signal {
  requireInteger(value, "asFixed");
  if (!Number.isInteger(fractionBits)) {
    const message = `.asFixed() needs the number of fraction bits, but got ${show(fractionBits)}.`;
    fail({ code: "bad-argument", message, hint: "To keep the integer's value, say .asFixed(0)." });
  }
  return result(format(value.type.kind === "sint", value.width - fractionBits, fractionBits), read(value));
}
