import { GpuLoadUnit } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { runWarps, scenario } from "../../../examples/headlines/gpu-load-unit.js";
import { GpuLoadUnitModel, type WarpLoad } from "../../models/gpu-load-unit.js";

const modes = {
  baseline: { recirculate: false, pipeline: false },
  "pipeline only": { recirculate: false },
  "recirculate only": { pipeline: false },
  fair: {},
  strict: { tailPolicy: "strict" },
} as const;

test("two warps on one line share a miss, and a later load hits", () => {
  expect(runWarps({}, [[[7], [7]], [[7]]])).toMatchObject({
    accepted: [[0, 124], [2]],
    finished: [[123, 127], [124]],
    counters: { hits: 1, merges: 1, misses: 1 },
  });
});

test.each([
  ["baseline", [126, 127, 263, 265, 383, 409, 231]],
  ["pipeline only", [126, 127, 22, 263, 383, 407, 231]],
  ["recirculate only", [127, 9, 131, 134, 251, 290, 103]],
  ["fair", [127, 9, 38, 43, 251, 210, 79]],
  ["strict", [126, 127, 140, 146, 372, 297, 196]],
] as const)("the source's scenario, %s", (mode, row) => {
  const { sent, accepted, finished, counters } = runWarps(modes[mode], scenario);
  expect([sent.get(128), sent.get(1), accepted[1][0], sent.get(40), ...finished.flat(), counters.stalls]).toEqual(row);
  expect(counters.misses).toBe(45);
});

test("with the first warp already queued, a5 passes a4 under both policies", () => {
  for (const mode of [modes.fair, modes.strict]) {
    const { sent, finished } = runWarps(mode, scenario, 22);
    expect([0, 32, 64, 96, 1].map((line) => sent.get(line))).toEqual([22, 23, 24, 25, 27]);
    expect(finished).toEqual([[287], [190]]);
  }
  expect(runWarps(modes.baseline, scenario, 22).finished).toEqual([[403], [429]]);
});

test.each([
  [1, [1036, 1028, 1036, 1028, 1028]],
  [4, [1276, 1439, 1276, 1439, 1439]],
  [8, [16760, 16506, 16760, 3870, 4014]],
  [32, [111992, 111738, 111992, 42457, 42893]],
])("16 warps that each want %i lines of one set finish in the worked cycles", (lines, row) => {
  const count = (length: number) => [...Array(length).keys()];
  const warps = count(16).map((warp) =>
    count(8).map((load) => count(lines).map((line) => warp + 32 * (64 * load + line))),
  );
  expect(Object.values(modes).map((mode) => Math.max(...runWarps(mode, warps).finished.flat()))).toEqual(row);
});

const small = {
  lanes: 5,
  warps: 7,
  queueDepth: 3,
  lineBytes: 16,
  ways: 2,
  sets: 2,
  waiters: 2,
  coalesce: true,
  recirculate: true,
  pipeline: true,
  tailPolicy: "fair",
} as const;
const wordAt = (address: number) => Math.imul(address + 1, 0x9e3779b1) >>> 0;

test.each([
  {},
  { tailPolicy: "strict", ways: 4, sets: 1, waiters: 3 },
  { recirculate: false, waiters: 1, ways: 1 },
  { pipeline: false, queueDepth: 2 },
  { coalesce: false, ways: 8, sets: 1, waiters: 8, queueDepth: 8 },
  { lanes: 1, warps: 1, ways: 1, sets: 1, waiters: 1, addressBits: 16 },
  { lanes: 32, warps: 48, queueDepth: 32, lineBytes: 128, ways: 4, sets: 32, waiters: 4, addressBits: 48 },
] as const)("%j matches the model in every cycle, with a memory that stalls and reorders", (changes) => {
  const options = { ...small, ...changes };
  const { lanes, warps, lineBytes, sets, ways } = options;
  const sim = simulate(GpuLoadUnit(options), { randomizeState: true, seed: lanes });
  const { load, response, memoryRequest, memoryResponse } = sim.io;
  const model = new GpuLoadUnitModel(options);
  const random = seededRandom(ways);
  const inFlight = new Map<number, WarpLoad>();
  const asked: { line: number; set: number; way: number }[] = [];
  let fill: (typeof asked)[number] | undefined;
  const randomLoad = (warp: number): WarpLoad => {
    const randomLine = () => sets * random.below(2 * ways + 1) + random.below(Math.min(sets, 2));
    const lines = Array.from({ length: 1 + random.below(4) }, randomLine);
    const certain = random.below(lanes);
    const address = () => lineBytes * random.pick(lines) + 4 * random.below(lineBytes / 4);
    return {
      warp,
      addresses: Array.from({ length: lanes }, (_, lane) =>
        lane === certain || random.chance(0.7) ? address() : undefined,
      ),
    };
  };
  const maskOf = (active: number[]) => active.reduce((mask, lane) => mask + 2 ** lane, 0);

  expect(sim.stepUntil(load.ready)).toBe(Math.max(sets, warps));
  for (let cycle = 0; cycle < 1200 || inFlight.size > 0; cycle++) {
    expect(cycle).toBeLessThan(4000);
    const warp = random.below(warps);
    const offer = cycle < 1200 && !inFlight.has(warp) ? randomLoad(warp) : undefined;
    sim.poke(load.valid, offer !== undefined);
    if (offer) {
      const laneMask = maskOf(offer.addresses.flatMap((address, lane) => (address === undefined ? [] : lane)));
      sim.poke(load.bits, {
        warp,
        laneMask,
        addresses: offer.addresses.map((address) => address ?? random.below(256)),
      });
    }
    if (!fill && asked.length > 0 && random.chance(cycle % 300 < 150 ? 0.04 : 0.6)) {
      [fill] = asked.splice(random.below(asked.length), 1);
      let data = 0n;
      for (let byte = lineBytes - 4; byte >= 0; byte -= 4)
        data = (data << 32n) | BigInt(wordAt(fill.line * lineBytes + byte));
      sim.poke(memoryResponse.bits, { set: fill.set, way: fill.way, data });
    }
    const memoryReady = random.chance(0.5);
    sim.poke(sim.io, { memoryRequest: { ready: memoryReady }, memoryResponse: { valid: fill !== undefined } });

    const expected = model.step({ load: offer, memoryReady, fill });
    sim.expect(sim.io, {
      load: { ready: expected.loadReady },
      memoryResponse: { ready: expected.fillTaken },
      response: { valid: expected.response !== undefined },
    });
    sim.expect(
      memoryRequest,
      expected.memoryRequest ? { valid: true, bits: expected.memoryRequest } : { valid: false },
    );
    if (expected.response) {
      const { warp, lanes, last } = expected.response;
      sim.expect(response.bits, { warp, laneMask: maskOf(lanes), last });
      for (const lane of lanes) sim.expect(response.bits.data[lane], wordAt(inFlight.get(warp)?.addresses[lane] ?? -1));
      if (last) inFlight.delete(warp);
    }
    if (offer && expected.loadReady) inFlight.set(warp, offer);
    if (expected.memoryRequest && memoryReady) asked.push(expected.memoryRequest);
    if (expected.fillTaken) fill = undefined;
    sim.step();
  }
  sim.expect(sim.io.counters, model.counters);
  expect(model.counters.hits).toBeGreaterThan(0);
  if (warps > 1) expect(model.counters.stalls).toBeGreaterThan(0);
  if (options.waiters > 1) expect(model.counters.merges).toBeGreaterThan(0);
});

test.each([
  [{ warp: 0, laneMask: 0 }, "a load has at least one lane"],
  [{ warp: 7, laneMask: 1 }, "a load's warp is below 7"],
  [{ warp: 0, laneMask: 2, addresses: [0, 2, 0, 0, 0] }, "a load's addresses are multiples of 4"],
  [{ warp: 0, laneMask: 1 }, "a warp has at most one load in flight"],
])("offering %j over and over breaks a rule", (bits, rule) => {
  const sim = simulate(GpuLoadUnit(small));
  sim.poke(sim.io.load, { valid: true, bits });
  expect(() => sim.step(12)).toThrow(rule);
});
