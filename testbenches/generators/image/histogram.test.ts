import { Histogram, NaiveHistogram } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { countImages } from "../../../examples/headlines/histogram.js";
import { PipelinedBins } from "../../../generators/image/histogram/bins.js";
import { type HistogramSettings, histogramWords } from "../../models/histogram.js";

const plain = { maskLow: 0, maskHigh: 255, noise: 0, emitBins: true, emitStatistics: false };
const rows = ["1 2 2 3 3 3 4 5 4 6 7 7 8 9 0", "1 2 3 1 1 1 2 2 3 4 5", "1 2 3 4 1 2 3 4", "7 7 7 7 7 7"].map((row) =>
  row.split(" ").map(Number),
);
const units = [
  { name: "Histogram", Unit: Histogram, cycles: [21, 17, 14, 12] },
  { name: "NaiveHistogram", Unit: NaiveHistogram, cycles: [45, 33, 24, 18] },
];

function bench(unit: ReturnType<typeof Histogram>, seed = 1) {
  const sim = simulate(unit, { seed, randomizeState: true });
  const source = sim.source(sim.io.in);
  const sink = sim.sink(sim.io.out);
  const report = (pixels: number[], { maskLow, maskHigh, ...settings }: HistogramSettings) => {
    const before = sink.items.length;
    sim.poke(sim.io.settings, { mask: { low: maskLow, high: maskHigh }, ...settings });
    source.push(...pixels.map((pixel, index) => ({ pixel, last: index === pixels.length - 1 })));
    sim.stepUntil(() => sim.peek(sim.io.state) === "REPORT");
    sim.stepUntil(() => !sim.peek(sim.io.busy));
    const words = sink.items.slice(before);
    expect(words.map(({ last }) => last)).toEqual(words.map((_, index) => index === words.length - 1));
    return words.map(({ data }) => data);
  };
  return { sim, source, sink, report };
}

test.each(units)("$name counts the worked examples in $cycles cycles", ({ Unit, cycles }) => {
  expect(countImages(Unit(), rows)).toEqual(
    rows.map((pixels, row) => ({ cycles: cycles[row], bins: histogramWords(pixels, 8, plain) })),
  );
});

test.each(units)("$name gives the worked statistics, and zeros when nothing is left", ({ Unit }) => {
  const { report } = bench(Unit());
  const statistics = { ...plain, emitBins: false, emitStatistics: true };
  expect(report(rows[0], statistics)).toEqual([15, 64, 0, 9, 4, 3]);
  expect(report(rows[0], { ...statistics, maskLow: 1, maskHigh: 6, noise: 1 })).toEqual([7, 21, 2, 4, 3, 3]);
  expect(report(rows[0], { ...statistics, maskLow: 99 })).toEqual([0, 0, 0, 0, 0, 0]);
  expect(report([255], statistics)).toEqual([1, 255, 255, 255, 255, 255]);
});

test.each([
  { name: "1-bit pixels", pixelBits: 1, unit: () => Histogram({ pixelBits: 1, depth: 2 }) },
  { name: "two slots", pixelBits: 4, unit: () => Histogram({ pixelBits: 4, countBits: 7, depth: 2 }) },
  { name: "eight slots", pixelBits: 5, unit: () => Histogram({ pixelBits: 5, depth: 8 }) },
  { name: "12-bit pixels", pixelBits: 12, unit: () => Histogram({ pixelBits: 12 }), groups: 4 },
  { name: "the naive unit", pixelBits: 4, unit: () => NaiveHistogram({ pixelBits: 4 }) },
])("$name: random groups, settings and stalls match the model", ({ pixelBits, unit, groups = 80 }) => {
  const { sim, source, sink, report } = bench(unit(), pixelBits);
  const random = seededRandom(pixelBits);
  const bins = 2 ** pixelBits;
  for (let group = 0; group < groups; group++) {
    [source.stall, sink.stall] = [random.pick([0, 0.5]), random.pick([0, 0.6])];
    const palette = Array.from({ length: 1 + random.below(14) }, () => random.below(bins));
    const pixels = Array.from({ length: random.pick([1, 2, 7, 33, 127]) }, () => random.pick(palette));
    const settings = {
      maskLow: random.pick([0, 0, random.below(bins)]),
      maskHigh: random.pick([bins - 1, bins - 1, random.below(bins)]),
      noise: random.pick([0, 0, 1, 5]),
      emitBins: random.chance(0.6),
      emitStatistics: random.chance(0.7),
    };
    expect(report(pixels, settings)).toEqual(histogramWords(pixels, pixelBits, settings));
  }
  sim.expect(sim.io.overflow, false);
});

test.each(units)("$name saturates a bin, and says so until reset", ({ Unit }) => {
  const { sim, report } = bench(Unit({ pixelBits: 3, countBits: 4 }));
  const settings = { ...plain, maskHigh: 7 };
  for (const pattern of [[5], [0, 1, 2, 3, 4]]) {
    for (const times of [15, 16, 40]) {
      const pixels = Array(times).fill(pattern).flat();
      expect(report(pixels, settings)).toEqual(histogramWords(pixels, 3, settings, 15));
      sim.expect(sim.io.overflow, times > 15);
    }
    sim.reset();
  }
});

test.each(units)("$name forgets a group that reset cuts short", ({ Unit }) => {
  const { sim, source, report } = bench(Unit());
  sim.poke(sim.io.settings.mask, { low: 0, high: 255 });
  source.push(...rows[0].map((pixel) => ({ pixel, last: false })));
  sim.step(400);
  sim.reset();
  expect(sim.stepUntil(sim.io.in.ready)).toBe(256);
  expect(report([3], plain)).toEqual(histogramWords([3], 8, plain));
});

test("one slot is too few: a read meets a write to its bin", () => {
  const sim = simulate(PipelinedBins({ pixelBits: 2, countBits: 8 }, 1));
  sim.poke(sim.io.mask.high, 3);
  sim.source(sim.io.in).push(...[1, 2, 1, 2, 1, 2].map((pixel) => ({ pixel, last: false })));
  expect(() => sim.step(12)).toThrow(/bins/);
});

test("a count too wide for the sum is refused", () => {
  expect(() => Histogram({ pixelBits: 12, countBits: 24 })).toThrow(
    "Histogram: countBits must be at most 20 with 12-bit pixels, but it is 24.",
  );
});
