import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runTool } from "../../flow/tools.js";
import { Hybrid, Rpt } from "../../generators/index.js";
import { bundledTraces, runTrace } from "../../lab/index.js";
import { seededRandom } from "../../sim/index.js";
import { hybridModel } from "../models/prefetch/hybrid.js";
import { rptModel } from "../models/prefetch/rpt.js";
import { ferrite } from "../support/command.js";
import { twinsOf } from "../support/prefetch.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";
import { scratchFile } from "../support/traces.js";

const traceOf = (accesses) => ({ name: "made", accesses: () => accesses });
const loads = (addresses, more = {}) => traceOf(addresses.map((address) => ({ address, ...more })));
const misses = ({ levels: [l1] }) => l1.readMisses + l1.writeMisses;

// Two software models of a plain LRU cache, written apart from each other and from the RTL, agree on these counts.
test.each([
  ["sqlite", 16384, 4, 64, 751_490, 276_362, 19_346, 2021, 4888],
  ["sqlite", 4096, 1, 32, 752_733, 276_362, 128_849, 21_187, 45_775],
  ["sqlite", 262_144, 8, 64, 751_490, 276_362, 5765, 156, 33],
  ["stencil", 16384, 4, 64, 875_000, 125_000, 48_997, 16_163, 16_099],
  ["stencil", 4096, 1, 32, 875_000, 125_000, 440_570, 125_000, 125_000],
  ["stencil", 262_144, 8, 64, 875_000, 125_000, 17_651, 16_163, 14_657],
])(
  "the bundled %s gives the expected counts in %i bytes",
  async (name, size, ways, line, reads, writes, readMisses, writeMisses, writebacks) => {
    const trace = bundledTraces().find((path) => path.endsWith(`${name}.lackey.xz`));
    const [{ levels }] = await runTrace({ trace, size, ways, line, memory: "fixed:latency=1" });
    expect(levels[0]).toMatchObject({ reads, writes, readMisses, writeMisses, writebacks });
  },
);

test("the prefetch ledger adds up, and the level below issues nothing", async () => {
  const trace = loads([0, 0x40, 0x40, 0x1000, 0x2000], { instructions: 500 });
  const [{ levels }] = await runTrace({ trace, size: 128, ways: 2, prefetcher: "next-line:trigger=miss", l2: "" });
  expect(levels).toMatchObject([
    { reads: 5, readMisses: 3, prefetchesIssued: 3, prefetchesUseful: 1, prefetchesUseless: 1 },
    { reads: 6, readsForPrefetch: 3, prefetchesIssued: 0, prefetchesUseful: 0, prefetchesUseless: 0 },
  ]);
});

test("a record that crosses a line is two accesses", async () => {
  const [{ levels }] = await runTrace({ trace: scratchFile(" L 0000003c,8\n L 00000040,4\n L 0000003c,8\n") });
  expect(levels[0]).toMatchObject({ reads: 5, readMisses: 2 });
});

test("addresses keep all 64 bits, and a narrower cache refuses them", async () => {
  const run = async (addresses, more = {}) =>
    misses((await runTrace({ trace: loads(addresses), size: 4096, ways: 1, ...more }))[0]);
  expect(await run([0x7ffd00001000n, 0x7ffe00001000n, 0x7ffd00001000n])).toBe(3);
  expect(await run([0xffff800000001000n, 0xffff800000001040n, 0xffff800000001000n])).toBe(2);
  await expect(run([0x7ffd00001000n], { addressBits: 32 })).rejects.toThrow("7ffd00001000");
});

test.each([
  [Rpt, rptModel],
  [Hybrid, hybridModel],
])("a stream is covered, and the jump after it is not followed (%#)", async (generator, model) => {
  const addresses = [...Array.from({ length: 512 }, (_, word) => 0x10000 + 8 * word), 0x90000];
  const [run] = await runTrace({ trace: loads(addresses, { pc: 0x400, instructions: 200 }), prefetcher: generator() });
  expect(misses(run)).toBeLessThanOrEqual(5);
  const twins = twinsOf(generator, model);
  expect(
    addresses.flatMap((address) => twins.access(0, { address: BigInt(address), hit: address % 64 > 0 })),
  ).not.toContain(0x10f040 / 64);
});

test("cycles follow the stated model", async () => {
  const cycles = async (addresses, more = {}) =>
    (await runTrace({ trace: loads(addresses, { instructions: 10 }), ...more }))[0].cycles;
  const miss = await cycles([0]);
  expect((await cycles([0, 0, 0])) - miss).toBe(2 * 11);
  expect((await cycles([0], { memory: "fixed:latency=430" })) - miss).toBe(330);
  expect(await cycles([0, 64, 128, 192], { outstanding: 4 })).toBeLessThan(miss + 40);
});

test("a warm-up is not counted, and a short trace is remarked on", async () => {
  const warnings = [];
  const [{ levels }] = await runTrace({
    trace: loads([0, 64, 0, 64, 128]),
    warmup: 2,
    limit: 9,
    onWarning: (message) => warnings.push(message),
  });
  expect([levels[0].reads, levels[0].readMisses, warnings]).toEqual([
    3,
    1,
    [expect.stringContaining("ends after 5 accesses")],
  ]);
});

test("the details leave out the warm-up, but remember its lines", async () => {
  const trace = loads([0, 128, 0, 0, 64], { pc: 0x400 });
  const [{ details }] = await runTrace({ trace, size: 128, ways: 1, warmup: 2, details: true });
  expect(details).toEqual({
    missKinds: { compulsory: 1, conflict: 1, capacity: 0 },
    topPcs: [{ pc: "0x400", accesses: 3, misses: 2 }],
    missesOverTime: [1, 0, 1].map((misses) => ({ accesses: 1, misses })),
  });
});

test("misses are split by cause", async () => {
  const trace = loads([0, 128, 0, 64, 192, 256, 64], { pc: 0x400 });
  const [{ details }] = await runTrace({ trace, size: 128, ways: 1, details: true });
  expect(details).toMatchObject({
    missKinds: { compulsory: 5, conflict: 1, capacity: 1 },
    topPcs: [{ pc: "0x400", misses: 7 }],
  });
});

test.each(["msi", "mesi"])("under %s, cores meet only if they share memory", async (protocol) => {
  const random = seededRandom(1);
  const trace = traceOf(
    Array.from({ length: 500 }, () => ({ address: 64 * random.below(20), isWrite: random.chance(0.3) })),
  );
  const [[apart], [shared]] = [
    await runTrace({ trace, cores: 3, protocol }),
    await runTrace({ trace, cores: 3, protocol, sharedMemory: true }),
  ];
  expect(
    apart.cores.map(({ reads, writes, readMisses, writeMisses, invalidations }) => [
      reads + writes,
      readMisses + writeMisses,
      invalidations,
    ]),
  ).toEqual(Array(3).fill([500, 20, 0]));
  expect(shared.levels[0].invalidations).toBeGreaterThan(100);
});

test("the command runs a user's own prefetcher and system, and writes a window of waveform", () => {
  const path = scratch({
    "trace.csv": `pc,address\n${Array.from({ length: 200 }, (_, line) => `0x400,0x${(128 * line).toString(16)}`).join("\n")}\n`,
    "mine.ts": `import { connect, defineModule, instance, typeOf } from "ferrite-hdl";
      import { Cache, Fifo } from "ferrite-hdl/generators";
      export const Ahead = ({ lines = 1 } = {}) => ({ ports }) => defineModule("Ahead", ports, ({ access, prefetch }) => {
        const stage = instance(Fifo({ type: typeOf(prefetch.bits) }));
        stage.in.valid.set(access.valid);
        stage.in.bits.set(access.bits.address.slice(63, 6).add(lines));
        connect(prefetch, stage.out);
      });
      export const System = (context) => Cache({ ...context, size: 1024, missRegisters: 4 });`,
  });
  const words = [
    "run",
    "trace.csv",
    "--system",
    "./mine.ts#System",
    "--prefetcher",
    "./mine.ts#Ahead,./mine.ts#Ahead:lines=2",
    "--vcd",
    "w.vcd",
    "--vcd-cycles",
    "50",
    "--json",
  ];
  const { stdout, stderr } = ferrite(words, { cwd: path() });
  expect([stderr, JSON.parse(stdout).runs.map(({ levels }) => levels[0].prefetchesUseful)]).toEqual(["", [0, 199]]);
  expect(readFileSync(path("w.vcd"), "utf8")).toContain("$enddefinitions");
});

test.each([
  [["missing.lackey"], "missing.lackey: no such file"],
  [["bad.lackey"], "bad.lackey:3"],
  [["--size", "128"], "size must be at least ways x lineBytes"],
  [["--prefetcher", "rtp"], 'no prefetcher called "rtp"'],
])("run %j ends with exit code 2 and one message", (words, message) => {
  const { status, stdout, stderr } = ferrite(["run", ...words], {
    cwd: scratch({ "bad.lackey": "I  400,4\n L 10,4\n L zz,4\n" })(),
  });
  expect([status, stdout, stderr.trimEnd().split("\n")]).toEqual([2, "", [expect.stringContaining(message)]]);
});

needs("valgrind", "gcc")("a recorded program misses as often as Cachegrind says", async () => {
  const path = scratch({
    "walk.c": `static int grid[256][256];
      int main(void) {
        int sum = 0;
        for (int pass = 0; pass < 2; pass++)
          for (int i = 0; i < 256; i++)
            for (int j = 0; j < 256; j++) sum += grid[i][j] += pass ? grid[j][i] : j;
        return sum == 1;
      }`,
  });
  runTool("gcc", ["-O1", "-o", path("walk"), path("walk.c")]);
  expect(ferrite(["record", "-o", path("walk.lackey.gz"), "--", path("walk")]).status).toBe(0);
  const { stderr } = runTool("valgrind", [
    "--tool=cachegrind",
    "--cache-sim=yes",
    "--D1=16384,4,64",
    `--cachegrind-out-file=${path("out")}`,
    path("walk"),
  ]);
  const theirs = Number(/D1 {2}misses: +([\d,]+)/.exec(stderr)[1].replaceAll(",", ""));
  const [run] = await runTrace({ trace: path("walk.lackey.gz") });
  expect(Math.abs(misses(run) / theirs - 1)).toBeLessThan(0.01);
});
