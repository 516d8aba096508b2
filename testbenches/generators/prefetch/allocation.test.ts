import { expect, test } from "vitest";
import { Allocation, Cache, prefetcherContext } from "../../../generators/index.js";
import { checkPrefetcher, runTrace } from "../../../lab/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";
import { allocationModel } from "../../models/prefetch/allocation.js";
import { scratchFile } from "../../support/traces.js";

function paired({ addressBits = 32, ...options } = {}) {
  const sim = simulate(Allocation(options)(prefetcherContext({ addressBits })), { randomizeState: true });
  const model = allocationModel({ ...options, addressBits });
  const lines = sim.sink(sim.io.prefetch);
  sim.stepUntil(sim.io.idle);
  function access(address) {
    sim.poke(sim.io.access, { valid: true, bits: { address } });
    sim.step();
    sim.poke(sim.io.access.valid, false);
    const valid = model.access(address);
    if (sim.io.fresh) sim.expect(sim.io.fresh, { valid, bits: Math.floor(address / 64) });
    return valid;
  }
  function hint(base, bytes, cancel = false, meanwhile = () => sim.step()) {
    sim.poke(sim.io.hint, { valid: true, bits: { base, bytes, cancel } });
    while (!sim.peek(sim.io.hint.ready)) meanwhile();
    sim.step();
    sim.poke(sim.io.hint.valid, false);
    sim.stepUntil(sim.io.idle);
    const fetched = lines.items.splice(0);
    expect(fetched).toEqual(model.hint(base, bytes, cancel));
    return fetched;
  }
  return { sim, access, hint };
}

test("the worked example", () => {
  const { sim, access, hint } = paired({ mode: "both" });
  expect([hint(0x1000, 256), hint(0x1130, 160), hint(0x11d0, 24)]).toEqual([[], [0x44, 0x47], [0x47]]);
  expect([0x1008, 0x1010, 0x1130, 0x1140].map(access)).toEqual([true, false, false, true]);
  hint(0x13c0, 128);
  hint(0x3000, 64);
  expect([0x1040, 0x3000, 0x13c0, 0x1400].map(access)).toEqual([false, true, true, true]);
  sim.step(2);
  sim.expect(sim.io.counts, { linesMarked: 9, freshAccesses: 5, entriesReplaced: 1 });
});

test.each([
  { mode: "create", entries: 4 },
  { mode: "both", entries: 1, regionLines: 64, maxBytes: 5000 },
  { mode: "both", entries: 32, regionLines: 2, maxBytes: 64 },
  { mode: "prefetch" },
])("random hints and accesses at the top of the address space match the model, with %j", (options) => {
  const { sim, access, hint } = paired({ ...options, addressBits: 16 });
  const random = seededRandom(3);
  const anywhere = () => 2 ** 16 - 1 - random.below(6000);
  let [fresh, fetched] = [0, 0];
  for (let round = 0; round < 1500; round++) {
    const base = anywhere() & random.pick([~0, ~63]);
    const elsewhere = () => (random.chance(0.5) ? access(random.below(4096)) : sim.step());
    fetched += hint(
      base,
      random.pick([0, 64, random.below(100), random.below(900)]),
      random.chance(0.2),
      elsewhere,
    ).length;
    for (let count = 0; count < 4; count++) fresh += access(anywhere());
  }
  expect([fresh > 50, fetched > 50]).toEqual([options.mode !== "prefetch", options.mode !== "create"]);
});

test("passes the conformance kit", () => checkPrefetcher(Allocation({ mode: "both" })));

test.each([
  [256, 1024, 0, 1024],
  [96, 384, 128, 256],
  [64, 256, 0, 256],
  [32, 128, 128, 0],
])("256 objects of %i bytes need %i reads without it and %i with it", async (bytes, without, reads, created) => {
  const lines = Array.from({ length: 256 }, (_, object) => {
    const at = (offset) => (0x100000 + object * bytes + offset).toString(16);
    return [
      ` A ${at(0)},${bytes}`,
      ...Array.from({ length: bytes / 8 }, (_, word) => `I  400,4\n S ${at(8 * word)},8`),
    ];
  });
  const trace = scratchFile(`${lines.flat().join("\n")}\n`);
  const [none, create] = await runTrace({ trace, size: "256K", ways: 8, prefetcher: "none,allocation" });
  expect([none.memoryReads, create.memoryReads, create.levels[0].linesCreated]).toEqual([without, reads, created]);
});

test.each([1, 2, 3])("live words keep their values in a four-line cache (seed %i)", (seed) => {
  const shape = { size: 256, ways: 2, beatBits: 512, missRegisters: 2, zeroFill: true };
  const sim = simulate(Cache({ ...shape, prefetcher: Allocation({ mode: "both", entries: 4 }) }));
  const random = seededRandom(seed);
  const [requests, answers, hints] = [sim.source(sim.io.cpu.req), sim.sink(sim.io.cpu.resp), sim.source(sim.io.hint)];
  const [fetches, fills] = [
    sim.sink(sim.io.memory.req, { big: true, checkHandshake: false }),
    sim.source(sim.io.memory.resp, { stall: 0.5 }),
  ];
  const dram = Array.from({ length: 64 }, () => random.bits(512));
  let created = 0;
  const until = (isDone) => {
    for (; !isDone(); sim.step()) {
      created += sim.peek(sim.io.events.lineCreated);
      for (const { id, address, isWrite, data } of fetches.items.splice(0)) {
        if (isWrite) dram[Number(address) / 64] = data;
        else fills.push({ id, data: dram[Number(address) / 64], last: true });
      }
    }
  };
  const objects = [];
  for (let step = 0; step < 3000; step++) {
    const [base, bytes] = [4 * random.below(900), 4 + 4 * random.below(70)];
    if (random.chance(0.03)) objects.splice(random.below(objects.length + 1), 1);
    if (
      random.chance(0.3) &&
      objects.every((other) => other.base >= base + bytes || other.base + other.bytes <= base)
    ) {
      objects.push({ base, bytes, words: new Map() });
      hints.push({ base, bytes, cancel: false });
      until(() => hints.pending === 0);
    }
    if (objects.length === 0) continue;
    const object = random.pick(objects);
    const [address, isWrite, data] = [
      object.base + 4 * random.below(object.bytes / 4),
      random.chance(0.4),
      random.below(2 ** 32),
    ];
    requests.push({ address, isWrite, data, mask: 15 });
    until(() => answers.items.length > 0);
    const found = answers.items.pop().data;
    if (isWrite || !object.words.has(address)) object.words.set(address, isWrite ? data : found);
    expect(found).toBe(object.words.get(address));
  }
  expect(created).toBeGreaterThan(10);
});

test("it is refused where it would miss accesses", async () => {
  expect(() => Allocation()(prefetcherContext({ cores: 2 }))).toThrow("needs one core, but there are 2");
  await expect(runTrace({ trace: scratchFile(" L 0,4\n"), l2: "prefetcher=allocation" })).rejects.toThrow(
    "Put it in L1",
  );
});
