/** `npm run league [-- TRACE... PLUG-IN.ts...]`: every prefetcher at L1 on DDR3-1600, ranked. */
import { basename } from "node:path";
import Table from "cli-table3";
import { prefetchers } from "ferrite-hdl/generators";
import { bundledTraces, type RunResult, runSweep } from "ferrite-hdl/lab";

/** The hybrid was tuned on these alone. */
const tuningTraces = ["gzip", "sqlite", "bfs", "stencil"];
/** One needs allocation hints, and the others belong to the cache study's L2. */
const outside = ["allocation", "plus-one", "strided"];

const words = process.argv.slice(2);
const plugIns = words.filter((word) => /\.ts(#|:|$)/.test(word));
const traces = words.length > plugIns.length ? words.filter((word) => !plugIns.includes(word)) : bundledTraces();
const rivals = prefetchers.map(({ name }) => name).filter((name) => !outside.includes(name));
const { designs } = await runSweep(
  { traces, options: { memory: "ddr3-1600" }, axes: { prefetcher: ["none", ...rivals, ...plugIns] } },
  { onProgress: ({ done, total }) => process.stderr.isTTY && process.stderr.write(`${done} of ${total} runs\r`) },
);

const nameOf = (trace: string): string => basename(trace).split(".")[0];
const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const speedUp = (runs: readonly RunResult[]): string =>
  runs.length > 0 ? Math.exp(mean(runs.map((run) => Math.log(Number(run.speedUp))))).toFixed(3) : "-";
function percent(shares: readonly (number | null)[]): string {
  const known = shares.filter((share) => share !== null);
  return known.length > 0 ? `${(100 * mean(known)).toFixed(0)}%` : "-";
}
function print(head: string[], rowOf: (runs: readonly RunResult[]) => string[]): void {
  const table = new Table({
    head: ["prefetcher", ...head],
    colAligns: ["left", ...head.map(() => "right" as const)],
    style: { head: [], border: [], compact: true },
  });
  const ranked = designs.filter(({ speed }) => speed !== null).sort((a, b) => Number(b.speed) - Number(a.speed));
  table.push(...ranked.map(({ options, runs }) => [options.prefetcher, ...rowOf(runs)]));
  console.log(table.toString());
}

print(
  ["speed-up", "tuning traces", "other traces", "coverage", "accuracy", "lateness", "extra traffic", "bits"],
  (runs) => [
    speedUp(runs),
    ...[true, false].map((isTuning) =>
      speedUp(runs.filter(({ trace }) => tuningTraces.includes(nameOf(trace)) === isTuning)),
    ),
    ...(["coverage", "accuracy", "lateness"] as const).map((figure) =>
      percent(runs.map(({ levels }) => levels[0][figure])),
    ),
    percent(runs.map(({ extraTraffic }) => extraTraffic)),
    runs[0].levels[0].prefetcherBits.toLocaleString("en"),
  ],
);
print(traces.map(nameOf), (runs) => runs.map((run) => speedUp([run])));
for (const { label, failures } of designs) {
  for (const { trace, message } of failures) {
    console.error(`${label} failed on ${trace}: ${message}`);
    process.exitCode = 1;
  }
}
