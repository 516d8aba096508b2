import { expect, test } from "vitest";
import { Rpt } from "../../../generators/index.js";
import { rptModel } from "../../models/prefetch/rpt.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Rpt, rptModel, [
  { entries: 8, pcShift: 0, host: { addressBits: 64 } },
  { entries: 256, prefetchInInitial: false, host: { addressBits: 16, pcBits: 12, lineBytes: 4 } },
]);

const example = [0, 128, 256, 384, 1024, 1152, 2048, 2304, 2368, 2624, 2880, 3136];
const load = (address: number) => ({
  access: { pc: 0n, address: BigInt(address), isWrite: false, hit: false, prefetchHit: false, core: 0 },
});

test.each([
  [true, [[], [4], [6], [8], [18], [20], [34], [40], [], [], [49], [53]]],
  [false, [[], [4], [6], [8], [], [20], [], [40], [], [], [49], [53]]],
])("the worked example takes all eight transitions, with prefetchInInitial %s", (prefetchInInitial, targets) => {
  const twins = new Twins(Rpt({ prefetchInInitial }), (host) => rptModel(host, { prefetchInInitial }));
  expect(example.map((address) => twins.access(address / 64))).toEqual(targets);
});

test("back-to-back events on one entry are exact, and a target shows two cycles after its event", () => {
  const twins = new Twins(Rpt(), rptModel);
  const { sim } = twins.bench;
  const offers = example.map((address) => {
    twins.send(load(address));
    return sim.peek(sim.io.prefetch.valid);
  });
  expect(offers.indexOf(true)).toBe(2);
  expect(twins.settle()).toHaveLength(9);
});
