import { type Bool, cat, lit, match, mux, UInt, type Value, wire } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import type { Operation } from "./instructions.js";

/** The result of each operation that has one. `held` is the destination's own value, and `loaded` the data RAM's. */
export function compute(
  operation: Value<typeof Operation>,
  { a, b, held, loaded }: Record<"a" | "b" | "held" | "loaded", UInt>,
): UInt {
  const result = wire(UInt(32));
  const gives = (value: UInt | Bool) => (): void => result.set(value);
  const amount = b.truncate(5);
  const difference = a.sub(b);
  const isLess = a.asSInt().lt(b.asSInt());
  const smaller = mux(isLess, a, b);
  const product = a
    .mul(b)
    .truncate(32)
    .add(mux(operation.is("MAC"), held, 0));
  const shiftedRight = cat(a.bit(31).and(operation.is("SRA")), a)
    .asSInt()
    .shr(amount)
    .asUInt()
    .truncate(32);
  match(operation, {
    MOV: gives(b),
    ADD: gives(a.add(b)),
    SUB: gives(difference),
    AND: gives(a.and(b)),
    OR: gives(a.or(b)),
    XOR: gives(a.xor(b)),
    SHL: gives(a.shl(amount)),
    SHR: gives(shiftedRight),
    SRA: gives(shiftedRight),
    MIN: gives(smaller),
    MAX: gives(mux(isLess, b, a)),
    MUL: gives(product),
    MAC: gives(product),
    ABSD: gives(mux(difference.bit(31), b.sub(a), difference)),
    CLIP: gives(mux(smaller.bit(31), 0, smaller)),
    SLT: gives(isLess),
    SHI: gives(cat(a.truncate(20), b.truncate(12))),
    otherwise: gives(loaded),
  });
  return result;
}

/** Unsigned division in `slices` equal slices of logic with registers between them. One may start in every cycle. */
export function divide(
  given: { valid: Bool; dividend: UInt; divisor: UInt },
  slices: number,
): { valid: Bool; quotient: UInt } {
  const { width } = given.dividend;
  // The dividend's bits leave at the top as the quotient's come in at the bottom.
  let work = { valid: given.valid, bits: given.dividend, divisor: given.divisor, remainder: lit(UInt(0), 0) as UInt };
  for (let step = 1; step <= width; step++) {
    // The remainder has only `step` bits so far, which keeps the early subtractors short.
    const shifted = cat(work.remainder, work.bits.bit(width - 1));
    const difference = shifted.subWide(work.divisor.truncate(step)).asUInt();
    const fits = difference
      .bit(step)
      .or(work.divisor.slice(width - 1, step).orR())
      .not();
    work = {
      ...work,
      bits: cat(work.bits.truncate(width - 1), fits),
      remainder: mux(fits, difference.truncate(step), shifted),
    };
    if (step < width && step % (width / slices) === 0) {
      const { valid, ...data } = work;
      work = { valid: delayed(valid, { init: false }), ...delayed(data, { enable: valid }) };
    }
  }
  return { valid: work.valid, quotient: work.bits };
}
