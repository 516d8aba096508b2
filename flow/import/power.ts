/** Verilog's `**` (IEEE 1800-2017, table 11-4). */
import { lit, mux, UInt } from "../../hdl/index.js";

export interface Operand {
  readonly value: UInt;
  readonly isSigned: boolean;
}

/** The low `width` bits. The base must be that wide at least. `fixedBase` is its value if that is a constant. */
export function power(base: Operand, exponent: Operand, width: number, fixedBase: bigint | undefined): UInt {
  const [zero, one] = [0, 1].map((value) => lit(UInt(width), value));
  const count = exponent.value;
  const isPowerOfTwo = fixedBase !== undefined && fixedBase > 1n && (fixedBase & (fixedBase - 1n)) === 0n;
  const positive = isPowerOfTwo
    ? one.shl(count.mul(fixedBase.toString(2).length - 1))
    : bySquaring(base.value.truncate(width), count);
  if (!exponent.isSigned) return positive;
  const ofMinusOne = mux(count.bit(0), zero.not(), one);
  const ofOthers = base.isSigned ? mux(base.value.andR(), ofMinusOne, zero) : zero;
  const negative = mux(base.isSigned && base.value.width === 1 ? false : base.value.eq(1), one, ofOthers);
  return mux(count.bit(count.width - 1), negative, positive);
}

/** After `width` squarings an even number has become 0, and an odd one 1. */
function bySquaring(base: UInt, count: UInt): UInt {
  const { width } = base;
  const one = lit(UInt(width), 1);
  let result = mux(count.bit(0), base, one);
  let square = base;
  for (let bit = 1; bit < Math.min(count.width, width); bit++) {
    square = square.mul(square).truncate(width);
    result = mux(count.bit(bit), result.mul(square).truncate(width), result);
  }
  if (count.width <= width) return result;
  const vanishes = count.shr(width).orR().and(base.bit(0).not());
  return mux(vanishes, lit(UInt(width), 0), result);
}
