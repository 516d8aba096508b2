import { expect, test } from "vitest";
import { icarus } from "../../../flow/index.js";
import { catalogue, coherentShapes } from "../../../generators/index.js";
import { noCounts } from "../../models/cache.js";
import { needs } from "../../support/requirements.js";
import { eventCounter, runUntil } from "./agents.js";
import { read, write } from "./bench.js";
import { multiCoreBench, randomLists } from "./multi-core.js";
import { Scripted } from "./scripted.js";

const oneLine = { size: 64, ways: 1 };
const [A, B] = [0, 64];
const commands = (bench) =>
  bench.grants
    .splice(0)
    .map(({ command }) => command)
    .join(" ");
const states = (bench, address) => bench.cpus.map((_, core) => bench.model.stateOf(core, address / 64)).join("");
const path = (bench, core) =>
  bench.steps.filter((step) => step.core === core && step.from !== step.to).map(({ to }) => to);

test("the MSI example of two one-line caches", () => {
  const bench = multiCoreBench(oneLine, { zeroed: true });
  const steps = [
    [0, read(A)],
    [1, read(A)],
    [0, write(A, 5n)],
    [1, read(A)],
    [1, write(A, 7n)],
    [0, write(A, 9n)],
    [0, read(B)],
    [1, read(A)],
  ];
  expect(
    steps.map(([core, request]) => `${bench.runOn(core, request)} ${states(bench, A)} ${commands(bench)}`),
  ).toEqual([
    "0 SI GetS",
    "0 SS GetS",
    "5 MI Upg",
    "5 SS GetS",
    "7 IM Upg",
    "9 MI GetM",
    "0 II PutM GetS",
    "9 IS GetS",
  ]);
  expect(bench.memory.log.filter(({ isWrite }) => isWrite).map(({ data }) => Number(data))).toEqual([5, 7, 9]);
});

test("when two sharers store together, the loser's upgrade becomes a GetM", () => {
  const bench = multiCoreBench(oneLine);
  bench.runOn(0, read(A));
  bench.runOn(1, read(A));
  bench.steps.length = bench.grants.length = 0;
  bench.run([write(A, 1n)], [write(A, 2n)]);
  expect([commands(bench), path(bench, 0), path(bench, 1)]).toEqual([
    "Upg GetM",
    ["SM", "M", "MI", "I"],
    ["SM", "IM", "M"],
  ]);
});

test("a snoop that beats a write-back takes its place", () => {
  const outcomes = [0, 1, 2, 3].map((gap) => {
    const bench = multiCoreBench(oneLine);
    bench.runOn(0, write(A, 1n));
    bench.steps.length = bench.grants.length = 0;
    bench.run([read(B, { gap })], [read(A)]);
    return `${path(bench, 0).slice(0, 2)} ${commands(bench)} ${bench.memory.log.filter(({ isWrite }) => isWrite).length}`;
  });
  expect(outcomes).toContain("MI,I GetS GetS 1");
});

test("the MESI example of three cores", () => {
  const bench = multiCoreBench({ ...oneLine, protocol: "mesi", cores: 3 });
  const steps = [
    [0, read(A)],
    [0, write(A, 1n)],
    [1, read(A)],
    [2, read(A)],
    [1, write(A, 2n)],
    [0, write(A, 3n)],
    [2, read(A)],
  ];
  const after = ([core, request]) => {
    bench.runOn(core, request);
    return `${states(bench, A)} ${commands(bench)}`.trim();
  };
  expect(steps.map(after)).toEqual(["EII GetS", "MII", "SSI GetS", "SSS GetS", "IMI Upg", "MII GetM", "SIS GetS"]);
  expect(bench.counts.flush).toBe(3);
});

/** Caches with two miss registers, in front of a slow memory. The first one prefetches when it is told to. */
function prefetchingBench(protocol) {
  const bench = multiCoreBench({ protocol, missRegisters: 2, prefetcher: Scripted }, { latency: 100 });
  const { sim, agents } = bench;
  const counts = noCounts();
  agents.push(eventCounter(sim, sim.io.events[0], counts));
  function prefetch(line) {
    let isTaken = false;
    sim.poke(sim.io.wanted0, { valid: true, bits: line });
    runUntil(sim, [...agents, { sample: () => (isTaken = sim.peek(sim.io.wanted0.ready)) }], () => isTaken);
    sim.poke(sim.io.wanted0.valid, false);
    for (let cycle = 0; cycle < 10; cycle++) bench.tick();
  }
  return { bench, counts, prefetch };
}

test.each(["msi", "mesi"])("under %s, a prefetch that is still on its way is useful, late and a miss", (protocol) => {
  const { bench, counts, prefetch } = prefetchingBench(protocol);
  prefetch(1);
  bench.run([read(64), read(64)]);
  expect(counts).toMatchObject({ read: 2, readMiss: 1, prefetchIssued: 1, prefetchUseful: 1, prefetchLate: 1 });
  prefetch(2);
  bench.run();
  bench.run([read(128)]);
  expect(counts).toMatchObject({ read: 3, readMiss: 1, prefetchIssued: 2, prefetchUseful: 2, prefetchLate: 1 });
});

test.each(["msi", "mesi"])("under %s, prefetches leave the first miss register to a demand", (protocol) => {
  const { bench, counts, prefetch } = prefetchingBench(protocol);
  prefetch(1);
  bench.sim.poke(bench.sim.io.wanted0, { valid: true, bits: 2 });
  for (let cycle = 0; cycle < 30; cycle++) bench.tick();
  bench.sim.poke(bench.sim.io.wanted0.valid, false);
  bench.cpus[0].queue.push(read(0x1000));
  for (let cycle = 0; cycle < 10; cycle++) bench.tick();
  expect([counts.prefetchIssued, counts.readMiss, bench.model.stateOf(0, 0x1000 / 64)]).toEqual([1, 1, "IS"]);
});

needs("iverilog")("msi-system passes under Icarus", () => {
  const options = { size: 256, ways: 2, lineBytes: 16 };
  const module = catalogue.find(({ name }) => name === "msi-system").create(options);
  const bench = multiCoreBench(options, {
    engine: icarus,
    stall: 0.2,
    module,
    shapes: coherentShapes({ ...options, prefetcher: "next-line" }),
  });
  bench.run(...randomLists(bench, 150, options, 24));
  bench.sim.close();
  expect([bench.answered, bench.counts.flush > 0]).toEqual([300, true]);
});
