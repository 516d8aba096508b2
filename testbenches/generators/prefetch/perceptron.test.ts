import { expect, test } from "vitest";
import { Perceptron } from "../../../generators/index.js";
import { perceptronModel } from "../../models/prefetch/perceptron.js";
import { randomDemands, standardTests, twinsOf } from "../../support/prefetch.js";

standardTests(Perceptron, perceptronModel, [
  {
    entries: 8,
    strides: [0, 1, -1, 2, 5],
    history: 2,
    hidden: 9,
    weightBits: 4,
    trainMargin: 18,
    issueMargin: 5,
    window: 40,
    seed: 7,
    host: { addressBits: 64 },
  },
  { strides: [0, 1], history: 1, hidden: 4, trainMargin: 4095, issueMargin: 0, host: { addressBits: 16 } },
]);

const load = (address) => ({
  access: { pc: 0x400n, address: BigInt(address), isWrite: false, hit: false, prefetchHit: false, core: 0 },
});

test("the worked example ends with the spec's targets and weights", () => {
  const twins = twinsOf(Perceptron, perceptronModel);
  expect(twins.outputs([0, 2, 7, 9, 14, 16, 21, 23, 28, 30])).toEqual({ 21: [23], 23: [28], 28: [30], 30: [35] });
  const { sim } = twins.bench;
  const weights = (name) => Array.from({ length: 16 }, (_, row) => sim.memory(name).read(row)).flat();
  expect([0, 1, 2, 3].flatMap((age) => weights(`inputWeights_${age}`)).reduce((a, b) => a + b)).toBe(416);
  expect(weights("outputWeights").reduce((sum, weight) => sum + Math.abs(weight), 0)).toBe(244);
  sim.expect(sim.io.counts, { jobs: 9, lostJobs: 0, updates: 8, issued: 4 });

  twins.send(load(64 * 35));
  expect(1 + sim.stepUntil(sim.io.prefetch.valid)).toBe(22);
});

test("when events come faster than it learns, it loses the jobs that the model does", () => {
  const twins = twinsOf(Perceptron, perceptronModel);
  const { sim } = twins.bench;
  for (const [index, demand] of randomDemands(3, 6000).entries()) {
    twins.send({ access: { ...load(0).access, ...demand } });
    sim.step([0, 0, 42, 43, 44, 9, 20][index % 7]);
  }
  expect(twins.settle().length).toBeGreaterThan(100);
  expect(sim.peek(sim.io.counts.lostJobs)).toBeGreaterThan(1000);
});
