import { Rpt } from "ferrite-hdl/generators";
import { runTrace } from "ferrite-hdl/lab";
import { expect, test } from "vitest";

/** Two instructions, one byte apart, with strides of their own. Only a table that sees every bit tells them apart. */
const trace = {
  name: "neighbours",
  accesses: () =>
    Array.from({ length: 50 }, (_, step) => [
      { pc: 0x400, address: 0x10000 + 64 * step, instructions: 200 },
      { pc: 0x401, address: 0x90000 + 192 * step, instructions: 200 },
    ]).flat(),
};

test("a run gives a named prefetcher pcShift=0, unless its text says otherwise", async () => {
  const runs = await runTrace({ trace, prefetcher: ["rpt", "rpt:pcShift=2"], baseline: false });
  const [unshifted, shifted] = runs.map(({ levels }) => levels[0]);
  expect([unshifted.prefetchesUseful, shifted.prefetchesUseful]).toEqual([2 * 48, 0]);
  const [built] = await runTrace({ trace, prefetcher: Rpt({ pcShift: 2 }), baseline: false });
  expect(shifted).toEqual(built.levels[0]);
});
