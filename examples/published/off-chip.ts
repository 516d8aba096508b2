/** The ladder and HMM prefetchers, which are for a cache in front of non-volatile memory. */
import { type RunResult, runTrace, type TraceSource } from "ferrite-hdl/lab";
import { seededRandom } from "ferrite-hdl/sim";
import { type Experiment, gain, generated, hitRatio, percent, speedOf } from "./experiment.js";

/** Streams that take turns at random, a line at a time, far apart and each with its own pc. `walk` gives one's next lines. */
function interleaved(
  count: number,
  accesses: number,
  instructions: number,
  walk: (turn: number, random: ReturnType<typeof seededRandom>) => number[],
): TraceSource {
  return generated("streams", function* () {
    const random = seededRandom(1);
    const turns = Array<number>(count).fill(0);
    const waiting = turns.map((): number[] => []);
    for (let done = 0; done < accesses; done++) {
      const stream = random.below(count);
      if (waiting[stream].length === 0) waiting[stream] = walk(turns[stream]++, random);
      const [line] = waiting[stream].splice(0, 1);
      yield { address: 64 * ((stream + 1) * 1_000_003 + line), pc: 0x400 + 4 * stream, instructions };
    }
  });
}

export const ladder: Experiment = async () => {
  const shuffledRung = (turn: number, random: ReturnType<typeof seededRandom>): number[] =>
    [0, 1, 2, 3, 4, 5, 6, 7]
      .map((line) => ({ line, key: random.below(1000) }))
      .sort((a, b) => a.key - b.key)
      .map(({ line }) => 80 * turn + line);
  const prefetcher = "none,ladder,ladder:distance=2,ladder:minFree=0,spp,ampm,bop";
  const play = (trace: TraceSource): Promise<RunResult[]> =>
    runTrace({ trace, prefetcher, size: "256K", ways: 8, missRegisters: 32, memory: "nvm" });
  const ladders = await play(interleaved(8, 8000, 300, shuffledRung));
  const streams = await play(interleaved(8, 8000, 300, (turn) => [turn]));
  const rows = ladders.map((run, index) => [
    run.prefetcher,
    gain(run),
    String(run.rowActivations),
    gain(streams[index]),
  ]);
  const bestRival = (runs: readonly RunResult[]): number => Math.max(...runs.slice(4).map(speedOf));
  return {
    table: [["on nvm", "ladders", "activations", "plain streams"], ...rows],
    claims: {
      "it beats SPP, AMPM and Best-Offset on ladders": speedOf(ladders[1]) > bestRival(ladders),
      "it trails the best of them where there are none": speedOf(streams[1]) < bestRival(streams),
      "it opens fewer rows than each of them": ladders
        .slice(4)
        .every(({ rowActivations }) => ladders[1].rowActivations < rowActivations),
      "it gains by leaving room in the read queue (minFree)": speedOf(ladders[1]) > 1.01 * speedOf(ladders[3]),
    },
  };
};

export const hmm: Experiment = async () => {
  const counts = [1, 9, 16];
  const results: RunResult[][] = [];
  for (const count of counts) {
    // An event takes the HMM about 200 cycles, so at this pace it drops none.
    const trace = interleaved(count, 15_000, 300, (turn) => [turn]);
    const prefetcher = "hmm,ghb,ghb:mode=G/AC,ghb:mode=PC/DC,berti";
    results.push(await runTrace({ trace, prefetcher, size: "256K", ways: 8, baseline: false }));
  }
  const unused = ({ levels }: RunResult): number => 1 - Number(levels[0].accuracy);
  const rows = results.map((runs, index) => [
    String(counts[index]),
    ...runs.map((run) => percent(hitRatio(run))),
    percent(runs[0].levels[0].lateness),
    ...runs.slice(0, 2).map((run) => percent(unused(run))),
  ]);
  const [one, , sixteen] = results;
  return {
    table: [["streams", "hits: hmm", "G/DC", "G/AC", "PC/DC", "berti", "late: hmm", "unused: hmm", "G/DC"], ...rows],
    claims: {
      "the HMM hits over 90% with 1, 9 and 16 streams": results.every(([own]) => hitRatio(own) > 0.9),
      "G/DC hits over 90% with 1, and under 60% with 16": hitRatio(one[1]) > 0.9 && hitRatio(sixteen[1]) < 0.6,
      "with 16, the HMM leaves a smaller share of its prefetches unused": unused(sixteen[0]) < unused(sixteen[1]),
    },
  };
};
