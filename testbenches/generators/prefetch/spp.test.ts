import { expect, test } from "vitest";
import { Spp } from "../../../generators/index.js";
import { sppModel } from "../../models/prefetch/spp.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Spp, sppModel, [
  { pageEntries: 16, patternRows: 64, filterEntries: 64, threshold: 5, useEvictions: false, host: { addressBits: 64 } },
  { maxDepth: 2, trainOnHits: false, host: { addressBits: 16 } },
]);

test("the worked example runs 16 steps ahead once a prefetch has been useful", () => {
  const twins = new Twins(Spp(), sppModel);
  const targets = [0, 2, 4, 6, 8, 10].map((line) => twins.access(line));
  expect(targets).toEqual([[], [], [], [], [], [12]]);
  expect(twins.access(12, { prefetchHit: true })).toEqual(Array.from({ length: 16 }, (_, index) => 14 + 2 * index));
});
