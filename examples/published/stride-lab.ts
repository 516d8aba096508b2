/** _Lab Assignment 4: Data Caches_ on next-line and stride prefetching, and the perceptron beside its RPT. */
import { bundledTraces, type RunResult, runTrace, shortTraceNames, type TraceSource } from "ferrite-hdl/lab";
import { type Experiment, generated, percent } from "./experiment.js";

const start = 0x100000;
/** Long enough for every prefetch to land. */
const instructions = 400;

/** One instruction's loads, with these steps in bytes in turn. */
export function stepping(steps: readonly number[], count = 1024): TraceSource {
  return generated("steps", function* () {
    for (let [index, address] = [0, start]; index < count; address += steps[index++ % steps.length])
      yield { address, pc: 0x400, instructions };
  });
}

const pairs = (secondPc: number): TraceSource =>
  generated("pairs", function* () {
    for (let offset = 0; offset < 512 * 128; offset += 128) {
      yield { address: start + offset, pc: 0x400, instructions };
      yield { address: 2 * start + offset, pc: secondPc, instructions };
    }
  });

export const microBenchmarks: Readonly<Record<string, TraceSource>> = {
  words: stepping([4], 16384),
  skip: stepping([128]),
  down: stepping([-64]),
  alternate: stepping([128, 320]),
  two: pairs(0x404),
  alias: pairs(0x440),
  rows: stepping([...Array(15).fill(128), 0x10000 - 15 * 128]),
};

/** The L1 and L2 of _Lab Assignment 4_. */
export const inLab = (trace: TraceSource, prefetcher: string): Promise<RunResult[]> =>
  runTrace({ trace, prefetcher, l2: "size=256K,ways=8", baseline: false });

/** That assignment's figures. They leave out L2's prefetches and write-backs, since the CPU waits for neither. */
export function labFigures({ levels: [l1, l2] }: RunResult): Record<"l1" | "l2" | "accessTime", number> {
  const demands = l2.reads - l2.readsForPrefetch;
  const l2Rate = demands > 0 ? (l2.readMisses - l2.readMissesForPrefetch) / demands : 0;
  return { l1: Number(l1.missRate), l2: l2Rate, accessTime: 1 + Number(l1.missRate) * (10 + 100 * l2Rate) };
}

export const rptLab: Experiment = async () => {
  const nameOf = shortTraceNames(bundledTraces());
  const runs: RunResult[][] = [];
  for (const trace of bundledTraces())
    runs.push(await inLab(trace, "none,next-line,rpt:entries=4,rpt,rpt:entries=64,rpt:entries=256"));
  const rows = runs.flat().map((run) => {
    const { l1, l2, accessTime } = labFigures(run);
    return [nameOf(run.trace), run.prefetcher, percent(l1, 2), percent(l2), accessTime.toFixed(2)];
  });
  return { table: [["trace", "prefetcher", "L1 misses", "L2 misses", "access time"], ...rows], claims: {} };
};

export const openEnded: Experiment = async () => {
  const names = ["words", "skip", "down", "alternate"];
  const rates: number[][] = [];
  for (const name of names)
    rates.push((await inLab(microBenchmarks[name], "rpt,perceptron,hybrid")).map((run) => labFigures(run).l1));
  const means = [0, 1, 2].map((column) => rates.reduce((sum, row) => sum + row[column], 0) / names.length);
  const alternate = rates[names.indexOf("alternate")];
  const rows = [...rates, means].map((row, index) => [names[index] ?? "mean", ...row.map((rate) => percent(rate, 2))]);
  return {
    table: [["L1 misses", "rpt", "perceptron", "hybrid"], ...rows],
    claims: {
      "the perceptron learns alternating strides, which defeat the RPT": alternate[1] < 0.05 && alternate[0] > 0.95,
      "its mean on these patterns is under 2.1%": means[1] < 0.021,
      "so is the hybrid's": means[2] < 0.021,
    },
  };
};
