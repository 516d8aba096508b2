import { expect, test } from "vitest";
import { scanCycles } from "../../../examples/headlines/image.js";
import { WindowCache } from "../../../generators/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";
import { interleave, scanWindows } from "../../models/image.js";

const compass = Array.from({ length: 8 }, (_, k) =>
  [Math.cos, Math.sin].map((f) => Math.round(256 * f((k * Math.PI) / 4)) + 0),
);
/** Eight angles, four offsets from word 8, and from word 12 eight lists of those. */
const table = [
  ...compass,
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
  [8, 4],
  [9, 1],
  [10, 0],
  [8, 2],
  [11, 1],
  [9, 3],
  [8, 1],
  [10, 2],
];

function bench(options = {}, stall = 0) {
  const sim = simulate(WindowCache(options), { randomizeState: true });
  const input = sim.source(sim.io.in, { stall });
  const [hist, pipe] = [sim.sink(sim.io.toHistogram, { stall }), sim.sink(sim.io.toPipeline, { stall: stall * 1.5 })];
  for (const [index, [low, high]] of table.entries()) {
    sim.poke(sim.io.table, {
      index,
      write: { valid: true, bits: { data: ((high << 16) | (low & 0xffff)) >>> 0, strobe: 15 } },
    });
    sim.step();
  }
  sim.poke(sim.io.table.write.valid, false);
  return (settings, images) => {
    const padded = (list) => Array.from({ length: 4 }, (_, index) => list[index] ?? { enable: false });
    sim.poke(sim.io, {
      settings: { ...settings, areas: padded(settings.areas), scanners: padded(settings.scanners) },
      start: true,
    });
    sim.step();
    sim.poke(sim.io.start, false);
    sim.stepUntil(() => sim.peek(sim.io.accepted) || sim.peek(sim.io.configError));
    if (sim.peek(sim.io.configError)) return "refused";
    const order = interleave(images.map((lines, area) => ({ lines, head: settings.areas[area].down })));
    input.push(...order.flatMap(({ area, line }) => line.map((pixel) => ({ area, pixel }))));
    sim.stepUntil(sim.io.done, { limit: 100_000 });
    return { HIST: hist.items.splice(0), PIPE: pipe.items.splice(0), reachError: sim.peek(sim.io.reachError) };
  };
}

const tens = Array.from({ length: 5 }, (_, y) => Array.from({ length: 5 }, (_, x) => 10 * y + x));
const area = { enable: true, offset: 0, rows: 5, up: 2, down: 2 };
const scanner = {
  enable: true,
  area: 0,
  mode: "LINE",
  destination: "PIPE",
  feedback: false,
  table: 0,
  rectangle: { left: -1, right: 1, top: -1, bottom: 1 },
};
const gridAt = (first, countX = 1) => ({
  width: 5,
  height: 5,
  firstX: first,
  firstY: first,
  countX,
  countY: 1,
  stepX: 1,
  stepY: 1,
});
const polar = { angles: 8, firstAngle: 0, angleStep: 1, rays: 4, radius: 2 };
const readSix = { ...scanner, area: 1, destination: "CONTROL", rectangle: { left: 0, right: 0, top: 0, bottom: 0 } };

test.each([
  [gridAt(0), [{}], "0 0 1 0 0 1 10 10 11"],
  [gridAt(2), [{ mode: "COLUMN" }], "11 21 31 12 22 32 13 23 33"],
  [gridAt(1, 3), [{ mode: "RECURSIVE" }], "0 10 20 1 11 21 2 12 22 3 13 23 4 14 24"],
  [gridAt(2), [{ mode: "POLAR", polar }], "23 24 33 33 32 42 31 31"],
  [gridAt(2), [readSix, { mode: "POLAR", feedback: true, polar: { ...polar, rays: 1 } }], "12 2"],
  [gridAt(2), [{ mode: "LUT", table: 8, length: 4 }], "12 23 32 21"],
])("worked example %# gives its taps", (grid, scanners, taps) => {
  const settings = {
    grid,
    areas: [area, { ...area, offset: 25 }],
    scanners: scanners.map((each) => ({ ...scanner, ...each })),
  };
  const { PIPE } = bench()(settings, [tens, tens.map((row) => row.map(() => 6))]);
  expect(PIPE.map(({ pixel }) => pixel).join(" ")).toBe(taps);
});

test.each([false, true])("random jobs match the model under stalls, with singlePort %s", (singlePort) => {
  const run = bench({ singlePort, fifoDepth: 4 }, 0.3);
  const random = seededRandom(5);
  const reachErrors = new Set();
  for (let job = 0; job < 150; job++) {
    const [width, height, stepX, stepY] = [9, 9, 4, 3].map((most) => 1 + random.below(most));
    const [firstX, firstY] = [random.below(Math.min(2, width)), random.below(Math.min(4, height))];
    const count = (room, step) => Math.max(1, Math.ceil(room / step) - random.below(2));
    const grid = {
      width,
      height,
      firstX,
      firstY,
      stepX,
      stepY,
      countX: count(width - firstX, stepX),
      countY: count(height - firstY, stepY),
    };
    const areas = Array.from({ length: 1 + random.below(4) }, (_, index) => {
      const [up, down] = [random.below(3), random.below(3)];
      return { enable: true, offset: 100 * index + random.below(9), rows: up + down + 1 + random.below(3), up, down };
    });
    // The first image has values that can be fed back.
    const images = areas.map((_, index) =>
      Array.from({ length: height }, () => Array.from({ length: width }, () => random.below(index ? 256 : 8))),
    );
    const feeds = random.chance(0.5);
    const scanners = Array.from({ length: 1 + random.below(4) }, (_, index) => {
      const mode = random.pick(["LINE", "COLUMN", "RECURSIVE", "POLAR", "LUT"]);
      const feedback = feeds && index > 0 && random.chance(0.7);
      const [left, top] = [random.below(4) - 2, random.below(3) - 2];
      return {
        enable: index === 0 || random.chance(0.8),
        ...(feeds && index === 0
          ? { area: 0, destination: "CONTROL" }
          : { area: random.below(areas.length), destination: random.pick(["HIST", "PIPE"]) }),
        mode,
        feedback,
        lastPerWindow: random.chance(0.5),
        rectangle: { left, top, right: left + random.below(3), bottom: top + random.below(3) },
        table: mode === "POLAR" ? 0 : feedback ? 12 : 8,
        length: 1 + random.below(4),
        polar: {
          angles: 8,
          firstAngle: random.below(8),
          angleStep: random.below(8),
          rays: 1 + random.below(3),
          radius: 1 + random.below(3),
        },
      };
    });
    const wanted = scanWindows({ grid, areas, scanners }, images, table);
    expect(run({ grid, areas, scanners }, images), `job ${job}`).toEqual(wanted);
    reachErrors.add(wanted.reachError);
  }
  expect(reachErrors.size).toBe(2);
});

test.each([
  { areas: [{ ...area, rows: 4 }] },
  { areas: [area, { ...area, offset: 24 }] },
  { areas: [{ ...area, offset: 4072 }] },
  { grid: gridAt(3, 3) },
  { scanners: [{ ...scanner, mode: "LUT", length: 0 }] },
  { scanners: [{ ...scanner, area: 1 }] },
])("impossible settings are refused (%#)", (change) => {
  expect(bench()({ grid: gridAt(2), areas: [area], scanners: [scanner], ...change }, [tens])).toBe("refused");
});

test.each([
  ["LINE", [36_992, 40_960, 40_896]],
  ["RECURSIVE", [12_800, 16_768, 16_704]],
])("a %s scan takes the published cycles", (mode, cycles) => {
  expect([{}, { singlePort: true }, { rows: 3 }].map((options) => scanCycles(mode, options))).toEqual(cycles);
});
