/** Zhang and others' _Adaptive Regression Prefetching Algorithm_, for a buffer of 4 KiB pages in front of PCM. */
import { type RunResult, runTrace, type TraceSource } from "ferrite-hdl/lab";
import { seededRandom } from "ferrite-hdl/sim";
import { type Experiment, hitRatio, loadsOf, percent } from "./experiment.js";
import { breadthFirstSearch, pageRank } from "./graphs.js";

const accesses = 6000;
/** A regression takes about 375 cycles, so at this pace no event is dropped. */
const instructions = 600;
const buffer = { size: "1M", ways: 8, line: 4096, baseline: false } as const;

/** The work's main finding: graph kernels take less time with it than with three well-known prefetchers. */
export const regression: Experiment = async () => {
  const rivals = { GHB: "ghb", "Best-Offset": "bop", AMPM: "ampm" };
  const prefetcher = ["none", "regression", ...Object.values(rivals)];
  const results: RunResult[][] = [];
  for (const kernel of [breadthFirstSearch, pageRank]) {
    const trace = loadsOf(kernel(accesses), instructions);
    results.push(await runTrace({ trace, prefetcher, memory: "pcm", ...buffer }));
  }
  const speeds = (name: string): number[] =>
    results.map((runs) => runs[0].cycles / runs[prefetcher.indexOf(name)].cycles);
  const meanSpeed = (name: string): number => Math.sqrt(speeds(name)[0] * speeds(name)[1]);
  const rows = prefetcher
    .slice(1)
    .map((name) => [name, ...[...speeds(name), meanSpeed(name)].map((speed) => percent(speed - 1))]);
  const claims = Object.entries(rivals).map(([title, name]) => [
    `graph kernels run faster with it than with ${title}`,
    meanSpeed("regression") > meanSpeed(name),
  ]);
  return {
    table: [["gain on pcm", "breadth-first search", "PageRank", "mean"], ...rows],
    claims: Object.fromEntries(claims),
  };
};

/** Four scans that take turns at random, each going forward by `least` to `most` lines. */
function scans(least: number, most: number): TraceSource {
  const random = seededRandom(2);
  const places = [1, 2, 3, 4].map((scan) => scan * 2 ** 24);
  const advance = (scan: number): number =>
    places.splice(scan, 1, places[scan] + least + random.below(most - least + 1))[0];
  return loadsOf(
    Array.from({ length: accesses }, () => advance(random.below(4))),
    instructions,
  );
}

/** What the fit itself does, on the load that suits it best and on one that does not. */
export const regressionScans: Experiment = async () => {
  const prefetcher = [
    "none",
    "regression:regression=false",
    "regression:fitRegion=fullest",
    "regression",
    "regression:depth=5",
    "regression:depth=25",
    "ghb",
    "ampm",
    "bop",
  ];
  const ratios: number[][] = [];
  for (const trace of [scans(96, 160), scans(1, 32)])
    ratios.push((await runTrace({ trace, prefetcher, ...buffer })).map(hitRatio));
  const [, nextPage, , own, shallow, deep] = ratios[0];
  return {
    table: [
      ["hits, 4 KiB pages", "sparse scans", "dense scans"],
      ...prefetcher.map((name, index) => [name, ...ratios.map((row) => percent(row[index], 0))]),
    ],
    claims: {
      "on sparse scans, the fit hits far more often than the next page": own > nextPage + 0.2,
      "a depth of 15 beats 5 and 25 there": own > Math.max(shallow, deep),
    },
  };
};
