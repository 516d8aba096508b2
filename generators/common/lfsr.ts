import { Bool, lit, mux, reg, UInt, when } from "../../hdl/index.js";
import { requireLegal, wholeNumber } from "../../hdl/options.js";

/** For each width from 2, feedback that visits every state but zero. */
const feedbackMasks = [
  0x3, 0x6, 0xc, 0x14, 0x30, 0x60, 0xb8, 0x110, 0x240, 0x500, 0x829, 0x100d, 0x2015, 0x6000, 0xb400, 0x12000, 0x20400,
  0x40023, 0x90000, 0x140000, 0x300000, 0x420000, 0xe10000, 0x1200000, 0x2000023, 0x4000013, 0x9000000, 0x14000000,
  0x20000029, 0x48000000, 0x80200003,
];

/**
 * A Galois linear-feedback shift register of 2 to 32 bits, which repeats after 2^width - 1 steps.
 * It starts at `seed`, shifts right in cycles when `enable` is high, and is never zero.
 */
export function lfsr(
  width: number,
  { enable = lit(Bool, true), seed = 1 }: { enable?: Bool; seed?: number } = {},
): UInt {
  requireLegal("lfsr: width", width, wholeNumber(2, 32));
  requireLegal("lfsr: seed", seed, wholeNumber(1, 2 ** width - 1));
  const random = reg(UInt(width), { init: seed });
  const feedback = lit(UInt(width), feedbackMasks[width - 2]);
  when(enable, () => random.set(random.shr(1).xor(mux(random.bit(0), feedback, 0))));
  return random;
}
