import { readFileSync } from "node:fs";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { TwoClocks } from "./designs.js";

/** The times, in picoseconds, at which a one-bit variable changes. It starts low. */
function edgesOf(text: string, name: string) {
  const [, count, unit] = /\$timescale (1|10|100)(ns|ps) \$end/.exec(text);
  const picoseconds = Number(count) * (unit === "ns" ? 1000 : 1);
  const [, code] = new RegExp(`\\$var wire 1 (\\S+) ${name} \\$end`).exec(text);
  const edges: number[] = [];
  let now = 0;
  for (const line of text.split("\n")) {
    if (line.startsWith("#")) {
      expect(line).toMatch(/^#\d+$/);
      now = Number(line.slice(1)) * picoseconds;
    }
    if (line === `${(edges.length + 1) % 2}${code}`) edges.push(now);
  }
  return edges;
}

test.each([
  [10, 40, 5],
  [7, 20, 0],
  [10, 25, 0],
  [10, 20, 0.25],
  [2.5, 6.4, 0],
  [3.334, 8, 1],
])("a VCD has each edge on time, with clocks of %s ns and of %s ns delayed by %s", (fast, slow, phase) => {
  const vcd = scratch()("run.vcd");
  const sim = simulate(TwoClocks, { vcd, clocks: { clock: fast, slow: { period: slow, phase } } });
  sim.step(30);
  sim.close();
  const text = readFileSync(vcd, "utf8");
  const square = (period: number, delay: number) =>
    Array.from({ length: 8 }, (_, edge) => Math.round(1000 * (delay + period * (1 + edge / 2))));
  expect(edgesOf(text, "clock").slice(0, 8)).toEqual(square(fast, 0));
  expect(edgesOf(text, "slow").slice(0, 8)).toEqual(square(slow, phase));
});
