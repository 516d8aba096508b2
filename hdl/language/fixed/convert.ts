/** The one way to lose part of a fixed-point value: round it, and then saturate or wrap it. */
import {
  any,
  apply,
  both,
  choose,
  concat,
  constant,
  type Expression,
  low,
  not,
  resize,
  slice,
} from "../../elaboration/expression.js";
import { report } from "../../elaboration/faults.js";
import { describeType, type FixedType } from "../../types.js";
import type { FixedConversion, Rounding } from "../../values.js";
import { read, requireKind, result } from "../operands.js";
import type { Signal } from "../signal.js";
import { hasSign, rawRange, requireConversion, rounded } from "./formats.js";

export function convert(value: Signal, given: unknown, options: FixedConversion = {}): Signal {
  requireKind(value, "convert", "fixed");
  const from = value.type as FixedType;
  const to = requireConversion(given, options, ".convert()");
  const dropped = from.fractionBits - to.fractionBits;
  const rounding = options.round ?? "floor";
  const [least, greatest] = rawRange(from).map((raw) => rounded(raw, dropped, rounding));
  const [lowest, highest] = rawRange(to);
  const mayUnderflow = least < lowest;
  const mayOverflow = greatest > highest;
  const refuse = (loss: string, hint: string): void =>
    report({ code: "lossy-conversion", message: `From ${describeType(from)} to ${describeType(to)}, ${loss}.`, hint });
  if (dropped > 0 && options.round === undefined) {
    refuse(
      "fraction bits are dropped",
      'Say how to round: { round: "floor" }, which is free, or "towardZero", "halfUp", "halfAway" or "halfEven".',
    );
  }
  if ((mayUnderflow || mayOverflow) && options.overflow === undefined) {
    refuse(
      `a value may not fit${from.integerBits === to.integerBits && from.kind === to.kind ? " once it is rounded up" : ""}`,
      'Say what happens then: { overflow: "saturate" }, or "wrap", which is free.',
    );
  }

  const signed = hasSign(from);
  const whole =
    dropped > 0 ? roundOff(read(value), signed, dropped, rounding) : concat([read(value), constant(-dropped, 0n)]);
  let bits = resize(whole, to.width, signed);
  if (options.overflow !== "saturate") return result(to, bits);
  const negative = signOf(whole, signed);
  const firstExcess = to.width - Number(hasSign(to));
  const excess = slice(whole, firstExcess, Math.max(0, whole.width - Number(signed) - firstExcess));
  if (mayOverflow) {
    bits = choose(both(not(negative), apply("orReduce", 1, [excess])), constant(to.width, highest), bits);
  }
  if (mayUnderflow) {
    const isBelow = hasSign(to) ? both(negative, not(apply("andReduce", 1, [excess]))) : negative;
    bits = choose(isBelow, constant(to.width, lowest), bits);
  }
  return result(to, bits);
}

function signOf(bits: Expression, signed: boolean): Expression {
  return signed ? slice(bits, bits.width - 1, 1) : low;
}

/** The bits above the lowest `dropped`, with one more on top if rounding may carry into it. */
function roundOff(given: Expression, signed: boolean, dropped: number, rounding: Rounding): Expression {
  const bits = resize(given, Math.max(given.width, dropped + 1), signed);
  const floor = slice(bits, dropped, bits.width - dropped);
  if (rounding === "floor" || (rounding === "towardZero" && !signed)) return floor;
  const negative = signOf(bits, signed);
  const half = slice(bits, dropped - 1, 1);
  const sticky = dropped > 1 ? [apply("orReduce", 1, [slice(bits, 0, dropped - 1)])] : [];
  const goesUp = {
    towardZero: both(negative, any([half, ...sticky])),
    halfUp: half,
    halfAway: signed ? both(half, any([not(negative), ...sticky])) : half,
    halfEven: both(half, any([slice(floor, 0, 1), ...sticky])),
  }[rounding];
  const width = floor.width + 1;
  return apply("add", width, [resize(floor, width, signed), resize(goesUp, width)]);
}
