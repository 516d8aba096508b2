/** Fixed-point formats and the real numbers that they hold. Nothing here builds hardware. */

import { fail, requireKnownOptions, requireLegal } from "../../elaboration/faults.js";
import { oneOf } from "../../options.js";
import { show } from "../../show.js";
import { describeType, type FixedType, isFixed, isType, SFixed, UFixed } from "../../types.js";
import type { FixedConversion, Rounding } from "../../values.js";

const roundings: readonly Rounding[] = ["floor", "towardZero", "halfUp", "halfAway", "halfEven"];

export function format(signed: boolean, integerBits: number, fractionBits: number): FixedType {
  return (signed ? SFixed : UFixed)(integerBits, fractionBits);
}

export function hasSign(type: FixedType): boolean {
  return type.kind === "sint";
}

/** The smallest format that holds every value of these. */
export function commonFormat(types: readonly FixedType[]): FixedType {
  const signed = types.some(hasSign);
  let integerBits = -Infinity;
  let fractionBits = -Infinity;
  for (const type of types) {
    integerBits = Math.max(integerBits, type.integerBits + Number(signed && !hasSign(type)));
    fractionBits = Math.max(fractionBits, type.fractionBits);
  }
  return format(signed, integerBits, fractionBits);
}

export function sameFormat(first: FixedType, second: FixedType): boolean {
  return first.kind === second.kind && first.width === second.width && first.fractionBits === second.fractionBits;
}

/** The least and the greatest raw integer. */
export function rawRange(type: FixedType): [least: bigint, greatest: bigint] {
  const count = 1n << BigInt(type.width);
  return hasSign(type) ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

export function describeRange(type: FixedType): string {
  return `from ${hasSign(type) ? -(2 ** (type.integerBits - 1)) : 0} to below ${2 ** (type.integerBits - Number(hasSign(type)))}`;
}

/** A finite number as `raw / 2 ** fractionBits`, with no more fraction bits than it needs, and never fewer than 0. */
export function exactly(value: number): { readonly raw: bigint; readonly fractionBits: number } {
  let scaled = value;
  let fractionBits = 0;
  for (; !Number.isInteger(scaled); fractionBits++) scaled *= 2;
  return { raw: BigInt(scaled), fractionBits };
}

/** `raw / 2 ** dropped`, rounded to an integer. */
export function rounded(raw: bigint, dropped: number, rounding: Rounding): bigint {
  if (dropped <= 0) return raw << BigInt(-dropped);
  const floor = raw >> BigInt(dropped);
  const rest = BigInt.asUintN(dropped, raw);
  const half = 1n << BigInt(dropped - 1);
  const goesUp: Record<Rounding, boolean> = {
    floor: false,
    towardZero: raw < 0n && rest > 0n,
    halfUp: rest >= half,
    halfAway: rest > half || (rest === half && raw > 0n),
    halfEven: rest > half || (rest === half && floor % 2n !== 0n),
  };
  return goesUp[rounding] ? floor + 1n : floor;
}

export function requireConversion(type: unknown, options: FixedConversion, user: string): FixedType {
  if (!isType(type) || !isFixed(type)) {
    return fail({
      code: "bad-type",
      message: `${user} needs a fixed-point type, but got ${isType(type) ? describeType(type) : show(type)}.`,
      hint: "Give SFixed(integerBits, fractionBits) or UFixed(...). For an integer, use 0 fraction bits.",
    });
  }
  requireKnownOptions(user, options, ["round", "overflow"]);
  requireLegal("round", options.round ?? "floor", oneOf(roundings));
  requireLegal("overflow", options.overflow ?? "wrap", oneOf(["saturate", "wrap"]));
  return type;
}

/**
 * The number that `type` holds in place of `value`, for a literal or a test. It rounds half to even unless told
 * otherwise, and refuses a value out of range unless `overflow` is given.
 */
export function quantize(type: FixedType, value: number, options: FixedConversion = {}): number {
  requireConversion(type, options, "quantize()");
  if (!Number.isFinite(value)) {
    const hint = "To round a signal, use its .convert().";
    fail({ code: "bad-literal", message: `quantize() needs a finite number, but got ${show(value)}.`, hint });
  }
  const given = exactly(value);
  const raw = rounded(given.raw, given.fractionBits - type.fractionBits, options.round ?? "halfEven");
  const [least, greatest] = rawRange(type);
  const step = 2 ** -type.fractionBits;
  if (raw >= least && raw <= greatest) return Number(raw) * step;
  if (options.overflow === undefined) {
    fail({
      code: "literal-too-wide",
      message: `${value} rounds to a value outside ${describeType(type)}, which runs ${describeRange(type)}.`,
      hint: 'Give the type more integer bits, or pass { overflow: "saturate" }.',
    });
  }
  const wrapped = hasSign(type) ? BigInt.asIntN(type.width, raw) : BigInt.asUintN(type.width, raw);
  const fitted = options.overflow === "wrap" ? wrapped : raw < least ? least : greatest;
  if (BigInt(Number(fitted)) === fitted) return Number(fitted) * step;
  return fail({
    code: "bad-literal",
    message: `${value} becomes a value of ${describeType(type)} that no JavaScript number holds exactly.`,
    hint: "Give its raw bits as a bigint, with unpack(type, bits).",
  });
}
