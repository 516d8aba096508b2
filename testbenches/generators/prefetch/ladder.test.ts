import { expect, test } from "vitest";
import { Ladder, PageMap } from "../../../generators/index.js";
import { connect, defineModule, instance } from "../../../hdl/index.js";
import { seededRandom } from "../../../sim/index.js";
import { ladderModel } from "../../models/prefetch/ladder.js";
import { linesFrom, standardTests, Twins, twinsOf } from "../../support/prefetch.js";

standardTests(Ladder, ladderModel, [
  { rungEntries: 3, ladderEntries: 5, window: 2, minCount: 2, maxRung: 8, distance: 3, host: { addressBits: 64 } },
  {
    pageLines: 32,
    window: 3,
    strideLimit: 65536,
    distance: 8,
    rungEntries: 2,
    host: { addressBits: 16, lineBytes: 16 },
  },
]);

const rungs = (starts, length) => starts.flatMap((start) => linesFrom(start, length));

test.each([
  [{}, rungs(linesFrom(0, 7, 80), 8), { 403: linesFrom(480, 8), 483: linesFrom(560, 8) }],
  [
    {},
    linesFrom(0, 7, 80).flatMap((start) => linesFrom(start + 7, 8, -1)),
    { 404: linesFrom(480, 8), 484: linesFrom(560, 8) },
  ],
  [{ window: 2 }, rungs([10, 140, 265], 4), { 268: linesFrom(393, 4) }],
  [{ window: 2 }, rungs([44, 114, 184], 6), { 187: linesFrom(254, 6) }],
  [{ window: 2 }, rungs([1000, 900, 800], 4), { 803: linesFrom(700, 4) }],
  [{ window: 2 }, [0, 20, 40, 60, 1, 2], {}],
])("worked example %# gives its rungs", (options, lines, outputs) => {
  expect(twinsOf(Ladder, ladderModel, options).outputs(lines)).toEqual(outputs);
});

test("with a page map, the paper's ladder is followed across scattered pages", () => {
  const pages = new Map([
    [1n, 10n],
    [2n, 7n],
    [4n, 30n],
    [5n, 21n],
    [6n, 9n],
  ]);
  const withMap = (context) => {
    const [ladder, map] = [
      Ladder({ window: 2, translate: true })(context),
      PageMap({ hashBits: 6, physicalPageBits: 6 }),
    ];
    const { translation: _, ...ports } = ladder.ports;
    return defineModule("Mapped", { ...ports, write: map.ports.write }, (io) => {
      const [inner, translator] = [instance(ladder), instance(map)];
      for (const name of ["access", "fill", "readQueueFree"]) connect(inner[name], io[name]);
      for (const name of ["prefetch", "idle", "dropped"]) connect(io[name], inner[name]);
      connect(translator.translation, inner.translation);
      connect(translator.write, io.write);
    });
  };
  const toVirtual = (page) => [...pages].find(([, physical]) => physical === page)?.[0];
  const twins = new Twins(withMap, (host) =>
    ladderModel(host, { window: 2, toVirtual, toPhysical: (page) => pages.get(page) }),
  );
  const { sim } = twins.bench;
  for (const [virtualPage, physicalPage] of pages) {
    sim.poke(sim.io.write, { valid: true, bits: { virtualPage, physicalPage, present: true } });
    sim.step();
  }
  const visits = [
    [10, [36, 38, 41, 43]],
    [3, [1, 2, 3, 4, 5]],
    [7, [52, 55, 57, 59]],
    [30, [4, 6, 9, 11]],
    [21, [20, 21, 22, 23]],
    [9, [36, 37, 38, 39]],
  ];
  const lines = visits.flatMap(([page, offsets]) => offsets.map((offset) => 64 * page + offset));
  expect(twins.outputs(lines)).toEqual({ 1931: linesFrom(1364, 8), 1367: linesFrom(612, 8) });
});

test("lines wait for room at the memory, and a full queue loses its oldest rung", () => {
  const twins = twinsOf(Ladder, ladderModel, { window: 2, queueEntries: 2 });
  const { sim } = twins.bench;
  sim.poke(sim.io.readQueueFree, 7);
  for (const line of rungs(linesFrom(0, 7, 64), 4)) {
    twins.send({
      access: { pc: 0n, address: BigInt(64 * line), isWrite: false, hit: false, prefetchHit: false, core: 0 },
    });
    sim.step(60);
  }
  expect(twins.bench.take()).toEqual([]);
  sim.poke(sim.io.readQueueFree, 8);
  expect(twins.bench.settle().map(Number)).toEqual(rungs([192, 384, 448], 4));
});

test("the stride limit is tuned as in the model", () => {
  const twins = twinsOf(Ladder, ladderModel, { tuneStrideLimit: true, window: 2 });
  const random = seededRandom(1);
  const demands = Array.from({ length: 20 }, (_, phase) =>
    rungs(linesFrom(phase * 2 ** 20, 400, random.pick([100, 200, 400, 900])), 5),
  );
  const { lines } = twins.play(demands.flat().map((line) => ({ pc: 0n, address: BigInt(64 * line), isWrite: false })));
  expect(lines).toBeGreaterThan(5000);
  expect(lines).toBeLessThan(36_000);
});
