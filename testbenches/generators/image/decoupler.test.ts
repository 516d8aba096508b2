import { at, connect, defineModule, equal, instance, lit, output, reg, UInt, Vec, when, zero } from "ferrite-hdl";
import { Decoupler, delayed, eventCounter, wrappingCounter } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { decouple } from "../../models/histogram.js";

test.each([
  ["1 2 2 3 3 3 4 5 4 6 7 7 8 9 0", "1:1@6 2:2@7 3:3@9 4:2@10 5:1@12 6:1@13 7:2@14 8:1@15 9:1@16 0:1@17"],
  ["1 2 3 1 1 1 2 2 3 4 5", "1:4@9 2:3@10 3:2@11 4:1@12 5:1@13"],
  ["1 2 3 4 1 2 3 4", "1:1@3 2:1@4 3:1@5 4:1@6 1:1@7 2:1@8 3:1@9 4:1@10"],
  ["7 7 7 7 7 7", "7:6@8"],
])("%s gives the worked pairs", (text, expected) => {
  const pixels = text.split(" ").map(Number);
  const sim = simulate(Decoupler());
  sim.poke(sim.io.mask, { low: 0, high: 255 });
  const pairs = [];
  for (let cycle = 0; cycle < pixels.length + 6; cycle++) {
    sim.poke(sim.io.in, {
      valid: cycle < pixels.length,
      bits: { pixel: pixels[cycle] ?? 0, last: cycle === pixels.length - 1 },
    });
    sim.step();
    const { valid, bits } = sim.peek(sim.io.pair);
    if (valid) pairs.push(`${bits.value}:${bits.count}@${cycle}`);
    sim.expect(sim.io.flushed, cycle === pixels.length + 2);
  }
  expect(pairs.join(" ")).toBe(expected);
});

test.each([1, 2, 3, 8])(
  "%i slots match the model under gaps, masks and saturation, and keep equal values apart",
  (depth) => {
    const sim = simulate(Decoupler({ pixelBits: 4, countBits: 4, depth }), { randomizeState: true, seed: depth });
    const source = sim.source(sim.io.in, { stall: 0.3 });
    const random = seededRandom(depth);
    let saturations = 0;
    for (let group = 0; group < 40; group++) {
      const values = 1 + random.below(depth + 4);
      const pixels = Array.from({ length: 1 + random.below(70) }, () => random.below(values));
      const [low, high] = [random.below(2), depth + random.below(4)];
      sim.poke(sim.io.mask, { low, high });
      source.push(...pixels.map((pixel, index) => ({ pixel, last: index === pixels.length - 1 })));
      const pairs: { value: number; count: number }[] = [];
      do {
        sim.step();
        if (sim.peek(sim.io.pair.valid)) pairs.push(sim.peek(sim.io.pair.bits));
        if (sim.peek(sim.io.saturated)) saturations++;
      } while (!sim.peek(sim.io.flushed));

      expect(pairs).toEqual(
        decouple(pixels, { depth, maskLow: low, maskHigh: high, ceiling: 15 }).map(({ value, count }) => ({
          value,
          count,
        })),
      );
      const repeats = pairs.filter(({ value }, index) =>
        pairs.slice(index + 1, index + 1 + depth).some((later) => later.value === value),
      );
      expect(repeats).toEqual([]);
    }
    expect(saturations).toBeGreaterThan(0);
  },
);

test("the assertions notice equal values that are too close", () => {
  const sim = simulate(Decoupler());
  sim.poke(sim.io, { mask: { high: 255 }, in: { valid: true, bits: { pixel: 5 } } });
  sim.step();
  sim.poke(sim.io.in.valid, false);
  sim.poke(sim.signal("slots_0"), { valid: true, bits: { value: 5 } });
  expect(() => sim.step()).toThrow("slot 2 differs from the 3 values ahead of it");
});

/** Feeds every sequence of 7 pixels over 5 values through `depth` slots and an unguarded read, add and write. */
const EverySequence = (depth: number) =>
  defineModule("EverySequence", { wrong: output(UInt(17)), bins: output(Vec(5, UInt(4))) }, (io) => {
    const phase = wrappingCounter(16);
    let carry = phase.last;
    const digits = Array.from({ length: 7 }, () => {
      const digit = wrappingCounter(5, { enable: carry });
      carry = carry.and(digit.last);
      return digit.value;
    });
    const [feeding, pixel] = [phase.value.lt(7), at(digits, phase.value.truncate(3))];

    let pair = { valid: feeding, bits: { value: pixel, count: lit(UInt(4), 1) } };
    if (depth > 0) {
      const decoupler = instance(Decoupler({ pixelBits: 3, countBits: 4, depth }));
      decoupler.in.valid.set(feeding);
      connect(decoupler.in.bits, { pixel, last: phase.value.eq(6) });
      connect(decoupler.mask, { low: 0, high: 7 });
      pair = decoupler.pair;
    }
    const Bins = Vec(5, UInt(4));
    const [bins, truth] = [reg(Bins, { init: zero(Bins) }), reg(Bins, { init: zero(Bins) })];
    const write = delayed(
      { ...pair, total: at(bins, pair.bits.value).add(pair.bits.count) },
      { cycles: 2, init: { valid: false } },
    );
    when(write.valid, () => at(bins, write.bits.value).set(write.total));
    when(feeding, () => at(truth, pixel).set(at(truth, pixel).add(1)));
    when(phase.last, () => connect([bins, truth], [zero(Bins), zero(Bins)]));
    io.wrong.set(eventCounter(17, { enable: phase.last.and(equal(bins, truth).not()) }));
    connect(io.bins, bins);
  });

test.each([
  [0, 73_265],
  [1, 37_620],
  [2, 0],
  [3, 0],
])("with %i slots, %i of all 78,125 short sequences are miscounted", (depth, wrong) => {
  const sim = simulate(EverySequence(depth));
  sim.step(16 * 78_125);
  sim.expect(sim.io.wrong, wrong);
});

test.each([
  [0, [4, 4, 4, 4, 4, 4, 0], [1, 0, 0, 0, 2]],
  [1, [1, 2, 1, 2, 1, 2, 0], [1, 2, 2, 0, 0]],
])("with %i slots, %j loses counts", (depth, pixels, bins) => {
  const sim = simulate(EverySequence(depth));
  sim.step(16 * pixels.reduceRight((number, digit) => 5 * number + digit) + 15);
  sim.expect(sim.io.bins, bins);
});
