import { expect, test } from "vitest";
import { Sandbox } from "../../../generators/index.js";
import { bloomBits, sandboxModel } from "../../models/prefetch/sandbox.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Sandbox, sandboxModel, [
  { period: 16, filterBits: 256, maxPerDirection: 3, host: { addressBits: 64 } },
  { period: 20, pageLines: 16, trainOnHits: false, host: { addressBits: 16 } },
]);

test("the worked example: +1 scores 1014, and so earns three lines", () => {
  expect(bloomBits(1n, 2048)).toEqual([1265, 1071, 1557]);
  const twins = new Twins(Sandbox(), sandboxModel);
  const early = Array.from({ length: 256 }, (_, index) => twins.access(1024 + index));
  expect(early.slice(0, 255).flat()).toEqual([]);
  expect(twins.bench.sim.memory("scores").read(0)).toBe(1014);
  expect(twins.access(1280)).toEqual([1281, 1282, 1283]);
});
