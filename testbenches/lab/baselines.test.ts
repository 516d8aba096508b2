import { runSweep, runTrace } from "ferrite-hdl/lab";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";

const stream = Array.from({ length: 200 }, (_, line) => `I  400,4\n L ${(0x10000 + 64 * line).toString(16)},4\n`);

test("runs and sweeps measure speed-up against the machine with no prefetcher in L1, L2 or the controller", async () => {
  const path = scratch({ "stream.lackey": stream.join("") });
  const trace = path("stream.lackey");
  const options = { l2: "size=32K,prefetcher=next-line", controller: "prefetcher=next-line" };
  const study = { traces: [trace], options, axes: { prefetcher: ["none", "next-line"] } };
  const [without] = await runTrace({ trace, l2: "size=32K" });
  const singles = await runTrace({ trace, ...options, ...study.axes });
  const { designs } = await runSweep(study, { store: path("results"), jobs: 1 });
  const wanted = singles.map(({ cycles }) => without.cycles / cycles);
  expect(Math.min(...wanted)).toBeGreaterThan(1.1);
  expect(singles.map(({ speedUp }) => speedUp)).toEqual(wanted);
  expect(designs.map(({ runs }) => runs[0].speedUp)).toEqual(wanted);
});
