import { expect, test } from "vitest";
import { Bop } from "../../../generators/index.js";
import { bopModel } from "../../models/prefetch/bop.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Bop, bopModel, [
  { offsets: [1, 2, 3, 16], rrEntries: 16, scoreMax: 4, roundMax: 5, host: { addressBits: 64 } },
  { pageLines: 16, roundMax: 3, badScore: 0, host: { addressBits: 16 } },
]);

const small = { offsets: [1, 2, 3, 4], scoreMax: 3 };

/** The offset used for each of the lines 0, step, 2 x step and so on, when a fill comes `lag` accesses late. */
function offsetsUsed(step: number, lag: number) {
  const twins = new Twins(Bop(small), (host) => bopModel(host, small));
  const targets: number[] = [];
  for (let index = 0; index < 20; index++) {
    if (index >= lag) twins.fill(targets[index - lag], { wasPrefetch: true });
    targets.push(...twins.access(index * step));
  }
  return targets.map((target, index) => target - index * step);
}

test("it learns the stride, and then an offset that hides the latency", () => {
  expect(offsetsUsed(2, 1)).toEqual([...Array(11).fill(1), ...Array(9).fill(2)]);
  expect(offsetsUsed(1, 3)).toEqual([...Array(15).fill(1), ...Array(5).fill(3)]);
});

test("offsets can be typed as on the command line, and must be within a page", () => {
  expect(new Twins(Bop({ offsets: "1+2" }), (host) => bopModel(host, { offsets: [1, 2] })).access(4)).toEqual([5]);
  expect(() => new Twins(Bop({ offsets: [64] }), bopModel)).toThrow("must be below pageLines (64), but one is 64");
});
