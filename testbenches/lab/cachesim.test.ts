import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { threeDecimals } from "../../lab/cachesim/statistics.js";
import { runCachesim, searchCachesim } from "../../lab/index.js";
import { ferrite } from "../support/command.js";
import { needs, sharedPath } from "../support/requirements.js";

const traceOf = (accesses) => ({ name: "example", accesses: () => accesses });
const tiny = "W0 R1 R2 R0 R4 R6 R8 R2 W3 R1"
  .split(" ")
  .map(([kind, block]) => ({ address: 32 * Number(block), isWrite: kind === "W" }));

let x = 1;
const mixed = Array.from({ length: 20_000 }, (_, i) => {
  x = (Math.imul(1664525, x) + 1013904223) >>> 0;
  const address = [0x100000 + 24 * i, 0x400000 + 192 * (i % 500), x >>> 16, (x >>> 16) % 2048][Math.floor(i / 500) % 4];
  return { address, isWrite: (x >>> 8) % 4 === 0 };
});

test.each([
  [{ hasL2: false }, 10, 0, "101.000"],
  [{ prefetcher: "none" }, 8, 0, "85.300"],
  [{ prefetcher: "plus-one", insertion: "mip" }, 7, 6, "75.300"],
  [{ prefetcher: "plus-one" }, 6, 6, "65.300"],
  [{ insertion: "mip" }, 7, 6, "75.300"],
  [{}, 6, 5, "65.300"],
])("the ten-access example with %j", async (options, l2ReadMisses, l2Prefetches, time) => {
  const result = await runCachesim(traceOf(tiny), { c1: 5, b: 5, s1: 0, c2: 7, s2: 1, ...options });
  expect(result).toMatchObject({ l1Misses: 10, l2Writes: 2, l2ReadMisses, l2Prefetches });
  expect(threeDecimals(result.l1AccessTime)).toBe(time);
});

test.each([
  [{ hasL2: false }, 14343, 0, "73.165"],
  [{ prefetcher: "none" }, 11013, 0, "60.674"],
  [{ prefetcher: "plus-one" }, 9886, 9098, "55.039"],
  [{ prefetcher: "plus-one", insertion: "mip" }, 9407, 8746, "52.644"],
  [{}, 8653, 5879, "48.874"],
  [{ insertion: "mip" }, 8525, 5638, "48.234"],
  [{ policy: "lfu" }, 7305, 5165, "42.134"],
  [{ policy: "lfu", insertion: "mip" }, 7328, 5218, "42.249"],
])("the mixed trace with %j", async (options, l2ReadMisses, l2Prefetches, time) => {
  const result = await runCachesim(traceOf(mixed), options);
  expect(result).toMatchObject({
    reads: 15006,
    writes: 4994,
    l1Misses: 14343,
    l2Writes: 4486,
    l2ReadMisses,
    l2Prefetches,
  });
  expect(threeDecimals(result.l1AccessTime)).toBe(time);
});

test("the search picks the spec's winner and runner-up", async () => {
  const { ranking, winner, front } = await searchCachesim(traceOf(mixed));
  expect(ranking).toHaveLength(300);
  expect(winner).toMatchObject({
    tagBits: 65792,
    settings: { b: 7, s1: 2, s2: 3, policy: "lfu", prefetcher: "plus-one", insertion: "lip" },
  });
  expect(ranking.slice(0, 2).map(({ l1AccessTime }) => threeDecimals(l1AccessTime))).toEqual(["13.931", "14.011"]);
  expect(front[0]).toEqual(winner);
});

test("an exact tie rounds to even, as in C", () => {
  expect([0.0625, 0.1875, 0.0626].map(threeDecimals)).toEqual(["0.062", "0.188", "0.063"]);
});

const folder = (...parts) => sharedPath("data", "cachesim", ...parts);

test("the command takes the course's flags, and a trace on standard input", () => {
  const input = mixed.map(({ address, isWrite }) => `${isWrite ? "W" : "R"} 0x${address.toString(16)}\n`).join("");
  const { stdout } = ferrite(["cachesim", "-P", "2", "-I", "MiP", "-r", "LFU"], { input });
  expect(stdout).toMatch(/L2 read misses: 7328\n/);
  expect(stdout).toMatch(/L1 average access time \(AAT\): 42\.249\n/);
});

needs("shared")("the command prints a reference output byte for byte", () => {
  const { stdout } = ferrite(["cachesim", "-P", "2", "-I", "MiP", "-r", "LFU"], {
    input: readFileSync(folder("traces/short_mcf.trace.xz")),
  });
  expect(stdout).toBe(readFileSync(folder("short_outs/mip_lfu_short_mcf.out"), "utf8"));
});

test("a broken limit and a bad line are named", () => {
  expect(ferrite(["cachesim", "-S", "1"], { input: "R 0x0\n" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("needs S2 > S1"),
  });
  const { status, stderr } = ferrite(["cachesim", "--search"], { input: "R 0x0\nR 0x40\nW zebra\n" });
  expect([status, stderr]).toEqual([2, expect.stringContaining("standard input:3")]);
});
