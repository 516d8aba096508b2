/** Three prefetchers for a cache in front of non-volatile memory. */
import { type RunResult, runTrace, type TraceSource } from "ferrite-hdl/lab";
import { seededRandom } from "ferrite-hdl/sim";
import { type Experiment, gain, generated, hitRatio, loadsOf, percent, speedOf } from "./experiment.js";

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
      "it leads on ladders": speedOf(ladders[1]) > bestRival(ladders),
      "and not on plain streams": speedOf(streams[1]) < 1.05 * bestRival(streams),
      "it opens fewer rows than SPP and AMPM": ladders
        .slice(4, 6)
        .every(({ rowActivations }) => ladders[1].rowActivations < rowActivations),
    },
  };
};

export const hmm: Experiment = async () => {
  const table = [["streams", "hmm", "of which late", "G/DC", "G/AC", "PC/DC", "berti"]];
  const ratios: number[][] = [];
  for (const count of [1, 9, 16]) {
    // An event takes the HMM about 200 cycles, so at this pace it drops none.
    const trace = interleaved(count, 15_000, 300, (turn) => [turn]);
    const runs = await runTrace({
      trace,
      prefetcher: "hmm,ghb,ghb:mode=G/AC,ghb:mode=PC/DC,berti",
      size: "256K",
      ways: 8,
      baseline: false,
    });
    const [own, ...others] = ratios[ratios.push(runs.map(hitRatio)) - 1].map((ratio) => percent(ratio));
    table.push([String(count), own, percent(runs[0].levels[0].lateness), ...others]);
  }
  const [own, global, , local] = ratios[2];
  return {
    table,
    claims: {
      "HMM holds on 16 streams": own > 0.9,
      "G/DC collapses": global < 0.6 * ratios[0][1],
      "PC/DC holds": local > 0.9,
    },
  };
};

export const regression: Experiment = async () => {
  const scans = (least: number, most: number): TraceSource => {
    const random = seededRandom(2);
    const places = [1, 2, 3, 4].map((scan) => scan * 2 ** 24);
    const advance = (scan: number): number =>
      places.splice(scan, 1, places[scan] + least + random.below(most - least + 1))[0];
    return loadsOf(
      Array.from({ length: 6000 }, () => advance(random.below(4))),
      600,
    );
  };
  const random = seededRandom(3);
  const traces = {
    "sparse scans": scans(96, 160),
    "dense scans": scans(1, 32),
    random: loadsOf(
      Array.from({ length: 6000 }, () => random.below(2 ** 18)),
      600,
    ),
  };
  const prefetchers = [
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
  for (const trace of Object.values(traces)) {
    ratios.push(
      (await runTrace({ trace, prefetcher: prefetchers, size: "1M", ways: 8, line: 4096, baseline: false })).map(
        hitRatio,
      ),
    );
  }
  const [sparse, dense] = ratios;
  return {
    table: [
      ["hits, 4 KiB pages", ...Object.keys(traces)],
      ...prefetchers.map((name, index) => [name, ...ratios.map((row) => percent(row[index], 0))]),
    ],
    claims: {
      "regression helps on sparse scans": sparse[3] > sparse[1] + 0.2,
      "and loses to the next page on dense ones": dense[3] < dense[1],
    },
  };
};
