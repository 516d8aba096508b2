import {
  at,
  Bool,
  connect,
  Enum,
  fire,
  input,
  instance,
  match,
  mux,
  output,
  reg,
  Struct,
  UInt,
  Valid,
  when,
  zero,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrappingCounter } from "../../common/counters.js";
import { Divider } from "../../common/divider.js";
import { type HistogramShape, Words } from "./shape.js";

export const Bin = ({ pixelBits, countBits }: HistogramShape) =>
  Struct({ value: UInt(pixelBits), count: UInt(countBits), last: Bool });

/**
 * Takes consecutive bins, lowest first, and then sends count, sum, minimum, maximum, mean and mode.
 *
 * The sum needs no multiplier: it is the last value times the count, less the running count before each bin.
 * That one product takes a cycle for each bit of a pixel.
 */
export const Statistics = (shape: HistogramShape) =>
  defineBlock("Statistics", shape, { bin: input(Valid(Bin(shape))), out: output(Words) }, (io) => {
    const { pixelBits, countBits } = shape;
    const [Pixel, Count, Sum] = [UInt(pixelBits), UInt(countBits), UInt(pixelBits + countBits)];
    const Found = Struct({ count: Count, sum: Sum, minimum: Pixel, maximum: Pixel, mode: Pixel, modeCount: Count });
    const state = reg(Enum("GATHER", "MULTIPLY", "DIVIDE", "SEND"), { init: "GATHER" });
    const found = reg(Found, { init: zero(Found) });
    const multiplier = reg(Pixel);
    const multiplicand = reg(Sum);
    const divider = instance(Divider({ width: pixelBits + countBits }));
    const word = wrappingCounter(6, { enable: fire(io.out) });
    const sent = fire(io.out).and(word.last);

    const gather = ({ value, count, last }: typeof io.bin.bits): void => {
      const total = found.count.add(count);
      found.count.set(total);
      found.sum.set(found.sum.sub(found.count));
      multiplier.set(value);
      multiplicand.set(total.extend(multiplicand.width));
      when(count.ne(0), () => {
        when(found.modeCount.eq(0), () => found.minimum.set(value));
        found.maximum.set(value);
      });
      when(count.gt(found.modeCount), () => {
        found.mode.set(value);
        found.modeCount.set(count);
      });
      when(last, () => state.set("MULTIPLY"));
    };
    match(state, {
      GATHER: () => when(io.bin.valid, () => gather(io.bin.bits)),
      MULTIPLY: () => {
        when(multiplier.bit(0), () => found.sum.set(found.sum.add(multiplicand)));
        multiplier.set(multiplier.shr(1));
        multiplicand.set(multiplicand.shl(1));
        when(multiplier.eq(0), () => state.set("DIVIDE"));
      },
      DIVIDE: () => state.set("SEND"),
      SEND: () =>
        when(sent, () => {
          connect(found, zero(Found));
          state.set("GATHER");
        }),
    });
    divider.in.valid.set(state.is("DIVIDE"));
    connect(divider.in.bits, { dividend: found.sum, divisor: found.count });
    divider.out.ready.set(sent);

    const mean = mux(found.count.eq(0), 0, divider.out.bits.quotient.truncate(pixelBits));
    const words = [found.count, found.sum, found.minimum, found.maximum, mean, found.mode];
    io.out.valid.set(divider.out.valid);
    io.out.bits.data.set(
      at(
        words.map((each) => each.extend(32)),
        word.value,
      ),
    );
    io.out.bits.last.set(word.last);
  });
