import { Histogram, NaiveHistogram } from "ferrite-hdl/generators";
import { type Engine, seededRandom, simulate } from "ferrite-hdl/sim";
import type { Headline } from "./headline.js";

/** Counts each image's pixels back to back: the cycles from the first pixel to the last write, and the bins. */
export function countImages(
  unit: ReturnType<typeof Histogram>,
  images: number[][],
  engine?: Engine,
): { cycles: number; bins: number[] }[] {
  const sim = simulate(unit, { engine, strict: true });
  const input = sim.source(sim.io.in);
  const output = sim.sink(sim.io.out);
  sim.poke(sim.io.settings, { mask: { low: 0, high: 255 }, emitBins: true });
  const counted = images.map((pixels) => {
    sim.stepUntil(() => !sim.peek(sim.io.busy));
    input.push(...pixels.map((pixel, index) => ({ pixel, last: index === pixels.length - 1 })));
    sim.stepUntil(sim.io.in.valid);
    const cycles = sim.stepUntil(() => sim.peek(sim.io.state) === "REPORT");
    sim.stepUntil(() => !sim.peek(sim.io.busy));
    return { cycles, bins: output.items.slice(-256).map(({ data }) => data) };
  });
  sim.close();
  return counted;
}

export function histogramHeadlines(): Headline[] {
  const random = seededRandom(1);
  const kinds = { flat: () => 7, random: () => random.below(256), "two-value": () => random.pick([0, 255]) };
  const images = Object.values(kinds).map((pixel) => Array.from({ length: 64 * 64 }, pixel));
  const units = [
    { block: "naive-histogram", unit: NaiveHistogram(), expected: 12_288 },
    { block: "histogram", unit: Histogram(), expected: 4102 },
  ];
  return units.flatMap(({ block, unit, expected }) =>
    countImages(unit, images).map(({ cycles, bins }, index) => {
      const exact = bins.every((count, value) => count === images[index].filter((pixel) => pixel === value).length);
      const figure = `cycles for a ${Object.keys(kinds)[index]} 64 x 64 image`;
      return { block, figure, expected, measured: exact ? cycles : "wrong bins" };
    }),
  );
}
