import { type Bool, indexBits, reg, SInt, UInt, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { magnitude } from "../../common/fields.js";

/** What a least-squares line through samples r_1 to r_n needs. */
export interface Moments {
  /** A sample is still on its way into the sums. */
  readonly busy: Bool;
  readonly sum: SInt;
  readonly squares: UInt;
  /** The sum of (2i - n - 1) r_i. */
  readonly trend: SInt;
}

/** Sums up to `most` samples, one a cycle, from the cycle after `clear`. Only the squares take a multiplier. */
export function moments(sample: { valid: Bool; bits: SInt }, { most, clear }: { most: number; clear: Bool }): Moments {
  const [bits, countBits] = [sample.bits.width, indexBits(most + 1)];
  const sum = reg(SInt(bits + countBits));
  const squares = reg(UInt(2 * bits + countBits - 2));
  const trend = reg(SInt(bits + 2 * countBits));
  const count = reg(UInt(countBits));

  const held = delayed({ value: sample.bits, size: magnitude(sample.bits), count }, { enable: sample.valid });
  const multiplying = delayed(sample.valid, { init: false });
  const products = delayed(
    { value: held.value, square: held.size.mul(held.size), weighted: held.value.mul(held.count.toSInt()) },
    { enable: multiplying },
  );
  const adding = delayed(multiplying, { init: false });
  when(sample.valid, () => count.set(count.add(1)));
  when(adding, () => {
    sum.set(sum.add(products.value));
    squares.set(squares.add(products.square.truncate(2 * bits - 1)).resize(squares.width));
    // Sample k + 1 enters with weight k, and every earlier weight falls by one.
    trend.set(trend.add(products.weighted.resize(trend.width)).sub(sum));
  });
  when(clear, () => {
    for (const total of [sum, squares, trend, count]) total.set(0);
  });
  return { busy: sample.valid.or(multiplying).or(adding), sum, squares, trend };
}
