import { expect, test } from "vitest";
import { runTrace } from "../../lab/index.js";

const load = (line, instructions = 1000) => ({ address: 64 * line, instructions });
const store = (line, instructions) => ({ ...load(line, instructions), isWrite: true });
const traceOf = (accesses) => ({ name: "made", accesses: () => accesses });

// In 64 sets of one way, where each miss asks for the next line. With no prefetcher, all but the last access miss.
const trace = traceOf([
  store(0), // misses, and prefetches 1
  load(1), // useful
  load(10), // misses, and prefetches 11
  store(11, 1), // useful but late, so it misses, and prefetches 12
  load(12), // useful
  load(20), // misses, and prefetches 21
  store(21), // useful
  load(19), // misses; 20 is there already
  load(30), // misses, and prefetches 31
  load(31), // useful
  load(64), // misses, writes 0 back, and prefetches 65
  load(74), // misses, and prefetches 75, which writes 11 back
  load(64),
]);
const machine = {
  trace,
  size: 4096,
  ways: 1,
  memory: "queue:latency=100:interval=50",
  prefetcher: "none,next-line:trigger=miss",
};
const level = { missRate: 8 / 13, accuracy: 5 / 7, lateness: 1 / 5, coverage: (12 - 8) / 12 };

test("each figure of a run is as worked by hand", async () => {
  const [none, run] = await runTrace(machine);
  expect(none).toMatchObject({
    memoryReads: 12,
    memoryWrites: 1,
    extraTraffic: 0,
    memoryBandwidth: (13 * 64) / none.cycles,
    levels: [{ missRate: 12 / 13, accuracy: null, lateness: null, coverage: 0 }],
  });
  expect(run).toMatchObject({
    memoryReads: 14,
    memoryWrites: 2,
    extraTraffic: (16 - 13) / 13,
    memoryBandwidth: (16 * 64) / run.cycles,
    speedUp: none.cycles / run.cycles,
    levels: [level],
  });
});

test.each(["msi", "mesi"])("under %s, each core has those figures, and so has their sum", async (protocol) => {
  const [, run] = await runTrace({ ...machine, cores: 2, protocol });
  expect(run).toMatchObject({
    extraTraffic: (32 - 26) / 26,
    memoryBandwidth: (32 * 64) / run.cycles,
    levels: [{ ...level, prefetchesLate: 2 }],
    cores: [level, level],
  });
});

test("bandwidth counts the lines of the last level", async () => {
  const [run] = await runTrace({ trace: traceOf([load(0), load(1), load(2)]), l2: "line=128" });
  expect(run).toMatchObject({ memoryReads: 2, memoryBandwidth: (2 * 128) / run.cycles });
});
