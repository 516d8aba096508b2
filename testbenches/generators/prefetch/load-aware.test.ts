import { expect, test } from "vitest";
import { LoadAware } from "../../../generators/index.js";
import { seededRandom } from "../../../sim/index.js";
import { latencyMonitorModel, loadAwareModel } from "../../models/prefetch/load-aware.js";
import { standardTests, Twins, twinsOf } from "../../support/prefetch.js";

standardTests(LoadAware, loadAwareModel, [{ mode: "fixed", maxDepth: 8, host: { addressBits: 16 } }]);

function monitored(options = {}) {
  const monitor = latencyMonitorModel(430, options);
  const twins = new Twins(LoadAware(options), (host) => loadAwareModel(host, { monitor }));
  const { sim } = twins.bench;
  sim.poke(sim.io.idleLatency, 430);
  sim.step();
  const sample = (bits) => {
    sim.poke(sim.io.missLatency, { valid: true, bits });
    sim.step();
    sim.poke(sim.io.missLatency.valid, false);
    monitor.sample(bits);
    sim.expect(sim.io.depth, monitor.depth);
    return monitor.depth;
  };
  return { twins, sample };
}

test("the worked windows move the depth, and a sum on a limit holds it", () => {
  const { twins, sample } = monitored();
  const window = (sum) => Array.from({ length: 1000 }, (_, index) => sample(Math.floor((sum + index) / 1000))).at(-1);
  expect([700_000, 602_001].map(window)).toEqual([3, 2]);
  expect(twins.access(50)).toEqual([51, 52]);
  expect([602_000, 516_000, 515_999, 430_000, 430_000].map(window)).toEqual([2, 2, 3, 4, 4]);
});

test("random latencies take it through every depth", () => {
  const { twins, sample } = monitored({ window: 3, maxDepth: 5, initialDepth: 1 });
  const random = seededRandom(1);
  const depths = new Set();
  for (let index = 0; index < 2000; index++) {
    sample(random.chance(0.01) ? 65535 : 300 + random.below(500));
    depths.add(twins.access(index).length);
  }
  expect(depths.size).toBe(6);
});

test("in mode queue it stops at the limit", () => {
  const monitor = { depth: 4 };
  const twins = twinsOf(LoadAware, (host) => loadAwareModel(host, { monitor }), { mode: "queue" });
  twins.bench.sim.poke(twins.bench.sim.io.readQueueUsed, 7);
  expect(twins.access(1)).toEqual([2, 3, 4, 5]);
  twins.bench.sim.poke(twins.bench.sim.io.readQueueUsed, 8);
  monitor.depth = 0;
  expect(twins.access(1)).toEqual([]);
});
