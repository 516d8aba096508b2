import { expect, test } from "vitest";
import { MultiStride } from "../../../generators/index.js";
import { seededRandom } from "../../../sim/index.js";
import { multiStrideModel } from "../../models/prefetch/multi-stride.js";
import { standardTests, twinsOf } from "../../support/prefetch.js";

standardTests(MultiStride, multiStrideModel, [
  { trackers: 1, threshold: 1, maxStride: 1, host: { addressBits: 16 } },
  { trackers: 7, threshold: 7, maxStride: 63, outQueue: 1, host: { addressBits: 64 } },
]);

const interleaved = [100, 500, 102, 497, 104, 494, 106];

test.each([
  [{ threshold: 3 }, [1, 3, 5, 7, 9, 11], { 7: [9], 9: [11], 11: [13] }],
  [{ trackers: 2 }, interleaved, { 104: [106], 494: [491], 106: [108] }],
  [{ trackers: 1 }, interleaved, {}],
  [{ threshold: 1 }, [10, 11, 15, 19], { 11: [12], 15: [19], 19: [23] }],
])("the worked example with %j", (options, lines, outputs) => {
  expect(twinsOf(MultiStride, multiStrideModel, options).outputs(lines)).toEqual(outputs);
});

test("it takes an event from any core in every cycle", () => {
  const twins = twinsOf(MultiStride, multiStrideModel, { threshold: 1, maxStride: 5 }, { cores: 3 });
  const random = seededRandom(2);
  for (let index = 0; index < 4000; index++) {
    twins.send({
      access: {
        pc: 0n,
        address: BigInt(64 * random.below(50)),
        isWrite: false,
        hit: false,
        prefetchHit: false,
        core: random.below(3),
      },
    });
  }
  expect(twins.settle().length).toBeGreaterThan(1000);
  expect(twins.counts.dropped).toBe(0);
});
