import { expect, test } from "vitest";
import { Hmm } from "../../../generators/index.js";
import { acceptanceFactor, intervalFactor } from "../../../generators/prefetch/hmm/quantiles.js";
import { seededRandom } from "../../../sim/index.js";
import { hmmModel } from "../../models/prefetch/hmm.js";
import { linesFrom, standardTests, twinsOf } from "../../support/prefetch.js";

standardTests(Hmm, hmmModel, [
  { groups: 7, lanes: 3, history: 8, stable: 9, confidence: 0.8, maxHalfWidth: 5, host: { addressBits: 64 } },
  {
    groups: 2,
    lanes: 16,
    history: 8,
    stable: 8,
    maxSpread: 255,
    trainOnHits: false,
    host: { addressBits: 16, lineBytes: 16 },
  },
]);

test("its two constants are those of the spec", () => {
  expect(acceptanceFactor(0.000025)).toBe(1038);
  const factors = (history) => [0.8, 0.9, 0.95, 0.99].map((confidence) => intervalFactor(confidence, history));
  expect([factors(20), factors(8)]).toEqual([
    [376, 489, 593, 813],
    [467, 631, 794, 1203],
  ]);
});

test("the worked examples give their intervals", () => {
  const small = twinsOf(Hmm, hmmModel, { history: 8, stable: 8 });
  const lines = [1000, 1003, 1004, 1009, 1010, 1016, 1017, 1021, 1024, 1040, 5000];
  expect(small.outputs(lines)).toEqual({ 1021: linesFrom(1022, 6), 1024: linesFrom(1028, 3) });
  expect(twinsOf(Hmm, hmmModel).outputs(linesFrom(100, 22))).toEqual({
    119: [118, 120, 121, 122],
    120: [123],
    121: [124],
  });
  expect(twinsOf(Hmm, hmmModel).outputs(linesFrom(0, 21, 4))).toEqual({ 76: linesFrom(78, 5), 80: linesFrom(83, 4) });
});

test.each([true, false])("noisy streams of three cores match the model, with perCore %s", (perCore) => {
  const twins = twinsOf(Hmm, hmmModel, { groups: 12, history: 8, stable: 8, perCore, maxSpread: 255 }, { cores: 3 });
  const random = seededRandom(4);
  const positions = [2 ** 22, 2 ** 22 + 900, 2 ** 23];
  for (let index = 0; index < 3000; index++) {
    const core = random.below(3);
    positions[core] += [3, -40, 500][core];
    twins.access(positions[core] + random.below([4, 90, 700][core]), { core });
  }
  expect(twins.counts.lines).toBeGreaterThan(1000);
});
