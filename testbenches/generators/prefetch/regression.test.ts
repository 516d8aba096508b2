import { expect, test } from "vitest";
import { Regression } from "../../../generators/index.js";
import { regressionModel } from "../../models/prefetch/regression.js";
import { standardTests, twinsOf } from "../../support/prefetch.js";

standardTests(Regression, regressionModel, [
  { entries: 3, depth: 25, regionBits: 14, fitRegion: "fullest", host: { addressBits: 64 } },
  { entries: 5, depth: 4, trainOnHits: false, host: { addressBits: 16, lineBytes: 256 } },
  { depth: 25, host: { lineBytes: 4096 } },
  { regression: false },
]);

const irregular = [100, 260, 170, 420, 330].map((offset) => 64 * offset);

test.each([
  { name: "a constant stride", addresses: [0, 0x80, 0x100, 0x180], base: 2 ** 31, lines: [1, 3, 6, 8] },
  { name: "a growing stride", addresses: [0, 0x80, 0x180, 0x300], base: 2 ** 31, lines: [1, 3, 9, 20] },
  { name: "irregular offsets", addresses: irregular, lines: [101, 261, 343, 526, 498] },
  { name: "irregular offsets in pages", addresses: irregular, lineBytes: 4096, lines: [2, 5, 5, 8, 7] },
  { name: "one address", addresses: Array(4).fill(0x140), lines: [6, 6] },
])("the worked example with $name", ({ addresses, base = 0, lineBytes = 64, lines }) => {
  const twins = twinsOf(Regression, regressionModel, {}, { lineBytes });
  const found = addresses.flatMap((address) => twins.access(0, { address: BigInt(base + address) }));
  expect(found.map((line) => line - base / lineBytes)).toEqual(lines);
});
