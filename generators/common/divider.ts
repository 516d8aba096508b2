import {
  Bool,
  cat,
  Decoupled,
  type DecoupledType,
  Enum,
  indexBits,
  input,
  lit,
  type Module,
  match,
  mux,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { flag, integer, type Options, resolveOptions } from "./options.js";

export const dividerOptions = {
  width: integer(32, [2, 256], "Bits in each operand and result."),
  signed: flag(false, "Whether the bits are two's complement numbers."),
};

const negatedIf = (condition: Bool, value: UInt): UInt => mux(condition, value.neg(), value);

type DividerPorts = {
  in: Port<"input", DecoupledType<StructType<{ dividend: UIntType; divisor: UIntType }>>>;
  out: Port<"output", DecoupledType<StructType<{ quotient: UIntType; remainder: UIntType }>>>;
};

/**
 * Divides one bit a cycle, with the results of `div` and `rem`: a zero divisor gives all ones and the dividend, and
 * signed division rounds toward zero. It takes one division at a time.
 *
 * Latency: `width + 1` cycles. Cost: one subtractor, and four negators if signed.
 */
export function Divider(options: Options<typeof dividerOptions> = {}): Module<DividerPorts> {
  const { width, signed } = resolveOptions("Divider", dividerOptions, options);
  const Word = UInt(width);
  const ports = {
    in: input(Decoupled(Struct({ dividend: Word, divisor: Word }))),
    out: output(Decoupled(Struct({ quotient: Word, remainder: Word }))),
  };
  const isNegative = (value: UInt): Bool => (signed ? value.bit(width - 1) : lit(Bool, false));

  return defineBlock("Divider", { width, signed }, ports, (io) => {
    const state = reg(Enum("Idle", "Dividing", "Done"), { init: "Idle" });
    const stepsLeft = reg(UInt(indexBits(width)));
    const divisor = reg(Word);
    const remainder = reg(Word);
    // The dividend's bits leave at the top as the quotient's come in at the bottom.
    const quotient = reg(Word);
    const negativeQuotient = reg(Bool);
    const negativeRemainder = reg(Bool);

    const start = (given: { dividend: UInt; divisor: UInt }): void => {
      quotient.set(negatedIf(isNegative(given.dividend), given.dividend));
      divisor.set(negatedIf(isNegative(given.divisor), given.divisor));
      remainder.set(0);
      negativeQuotient.set(isNegative(given.dividend).xor(isNegative(given.divisor)).and(given.divisor.orR()));
      negativeRemainder.set(isNegative(given.dividend));
      stepsLeft.set(width - 1);
      state.set("Dividing");
    };
    const step = (): void => {
      // Until the last step the remainder has fewer than `width` bits, so the shift loses nothing.
      const shifted = cat(remainder.truncate(width - 1), quotient.bit(width - 1));
      const difference = shifted.subWide(divisor).asUInt();
      const fits = difference.bit(width).not();
      remainder.set(mux(fits, difference.truncate(width), shifted));
      quotient.set(cat(quotient.truncate(width - 1), fits));
      stepsLeft.set(stepsLeft.sub(1));
      when(stepsLeft.eq(0), () => state.set("Done"));
    };
    match(state, {
      Idle: () => when(io.in.valid, () => start(io.in.bits)),
      Dividing: step,
      Done: () => when(io.out.ready, () => state.set("Idle")),
    });

    io.in.ready.set(state.is("Idle"));
    io.out.valid.set(state.is("Done"));
    io.out.bits.quotient.set(signed ? negatedIf(negativeQuotient, quotient) : quotient);
    io.out.bits.remainder.set(signed ? negatedIf(negativeRemainder, remainder) : remainder);
  });
}
