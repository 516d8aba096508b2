import { reportOnRuns, runTrace } from "ferrite-hdl/lab";
import { expect, test } from "vitest";

test("speed is a geometric mean of the traces, and the front has the designs that none beats", async () => {
  const [run] = await runTrace({ trace: { name: "one load", accesses: () => [{ address: 0 }] } });
  const designs = [
    { prefetcher: "none", prefetcherBits: 0, cycles: [800, 900] },
    { prefetcher: "uneven", prefetcherBits: 100, cycles: [100, 1800] },
    { prefetcher: "even", prefetcherBits: 200, cycles: [320, 360] },
    { prefetcher: "lopsided", prefetcherBits: 300, cycles: [50, 14_400] },
  ];
  const runs = designs.flatMap(({ prefetcher, prefetcherBits, cycles }) =>
    cycles.map((count, index) => ({
      ...run,
      trace: `trace ${index}`,
      prefetcher,
      cycles: count,
      levels: [{ ...run.levels[0], prefetcherBits }],
    })),
  );
  expect(reportOnRuns(runs, { size: "1K" }).designs).toMatchObject([
    { label: "none", speed: 1, bits: 8192, isOnFront: true },
    { label: "uneven", speed: expect.closeTo(2), bits: 8292, isOnFront: true },
    { label: "even", speed: expect.closeTo(2.5), bits: 8392, isOnFront: true },
    { label: "lopsided", speed: expect.closeTo(1), bits: 8492, isOnFront: false },
  ]);
});
