import fc from "fast-check";
import { expect, test } from "vitest";
import { policies } from "../../../generators/cache/index.js";
import { softwareCache } from "../../models/cache.js";
import { cacheBench, randomRequests } from "./bench.js";

const oneOf = fc.constantFrom;
const legalOptions = fc
  .record({
    sets: oneOf(1, 2, 4, 16),
    ways: oneOf(1, 2, 4, 8),
    wordBits: oneOf(8, 32, 64),
    lanes: oneOf(1, 2),
    beats: oneOf(1, 2, 4),
    bursts: fc.boolean(),
    addressBits: oneOf(16, 32, 64),
    policy: oneOf(...policies.map(({ name }) => name)),
    insertion: oneOf("mip", "lip"),
    blocking: fc.boolean(),
    missRegisters: oneOf(1, 2, 3, 8),
    latency: oneOf(2, 2, 3, 6),
    writeThrough: fc.boolean(),
    writeAllocate: fc.boolean(),
    answerWrites: fc.boolean(),
    readFirst: fc.boolean(),
    maintenance: fc.boolean(),
    hasUncached: fc.boolean(),
  })
  .map(({ sets, lanes, beats, bursts, hasUncached, ...options }) => {
    const beatBits = options.wordBits * lanes;
    const lineBytes = Math.max(4, (beatBits * beats) / 8);
    return {
      ...options,
      beatBits,
      lineBytes,
      size: sets * options.ways * lineBytes,
      burstWords: bursts ? lanes * beats : 1,
      idBits: options.blocking ? 0 : 3,
      uncachedBase: hasUncached ? sets * lineBytes : 0,
      uncachedBytes: hasUncached ? lineBytes : 0,
    };
  });

test("any legal options give a flat memory's data and the software model's counts", () => {
  const property = fc.property(legalOptions, fc.nat(1000), oneOf(0, 0.3), (options, seed, stall) => {
    const bench = cacheBench(options, { seed, stall });
    const model = softwareCache(options);
    for (let round = 0; round < 3; round++) {
      const requests = bench.run(randomRequests(bench.random, 100, options));
      for (const request of requests) if (!request.continues) model.access(request);
      if (!options.maintenance) continue;
      const command = { flush: true, invalidate: round > 0, all: round !== 1, address: requests.at(-1).address };
      bench.send(bench.sim.io.maintain, command);
      model.maintain(command);
    }
    expect(bench.counts).toEqual(model.counts);
  });
  fc.assert(property, { seed: 5, numRuns: Number(process.env.CACHE_RUNS ?? 40), endOnFailure: true });
}, 600_000);
