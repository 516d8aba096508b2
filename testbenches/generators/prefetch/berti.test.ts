import { expect, test } from "vitest";
import { Berti } from "../../../generators/index.js";
import { bertiModel } from "../../models/prefetch/berti.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Berti, bertiModel, [
  { historySets: 1, historyWays: 4, pcEntries: 4, pendingEntries: 4, minCover: 2, host: { addressBits: 64 } },
  { historyWays: 32, minCover: 1, trainOnHits: false, host: { addressBits: 16 } },
]);

test("the worked example learns only the deltas that would have been on time", () => {
  const twins = new Twins(Berti(), bertiModel);
  const { sim } = twins.bench;
  // The example's times are doubled, so that each event is finished before the next.
  const start = sim.cycle;
  const targets = Array.from({ length: 20 }, (_, index) => {
    sim.step(start + 200 * index - sim.cycle);
    const lines = twins.access(1000 + 3 * index);
    sim.step(start + 200 * index + 100 - sim.cycle);
    if (index >= 2) twins.fill(1000 + 3 * (index - 2));
    return lines;
  });
  expect(targets.slice(0, 18).flat()).toEqual([]);
  expect(targets.slice(18)).toEqual([
    [1063, 1066, 1069],
    [1066, 1069, 1072],
  ]);
});
