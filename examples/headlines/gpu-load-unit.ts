import { GpuLoadUnit } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import type { Headline } from "./headline.js";

type Options = Parameters<typeof GpuLoadUnit>[0];
const latency = 120;

/** What happened when, counting from the cycle that accepts the first load. */
export interface Timeline {
  /** For each warp, the cycles in which its loads were accepted, and those of their final responses. */
  readonly accepted: number[][];
  readonly finished: number[][];
  /** The cycle in which each line was asked of the memory. */
  readonly sent: Map<number, number>;
  readonly counters: Record<"hits" | "merges" | "misses" | "stalls" | "recirculations", number>;
}

/**
 * Runs each warp's loads, given as lists of 128-byte lines. Ready warps take turns. The memory takes requests from
 * cycle `memoryFrom`, and answers in order after 120 cycles.
 */
export function runWarps(options: Options, warps: number[][][], memoryFrom = 0): Timeline {
  const sim = simulate(GpuLoadUnit(options), { strict: true });
  const { load, response, memoryRequest, memoryResponse } = sim.io;
  const [accepted, finished] = [warps.map((): number[] => []), warps.map((): number[] => [])];
  const sent = new Map<number, number>();
  const fills: { due: number; set: number; way: number }[] = [];
  const isReady = (warp: number): boolean =>
    accepted[warp].length === finished[warp].length && accepted[warp].length < warps[warp].length;
  let turns = [...warps.keys()];
  let loadsLeft = warps.flat().length;

  sim.stepUntil(load.ready);
  for (let cycle = 0; loadsLeft > 0; cycle++) {
    const warp = sim.peek(load.ready) ? turns.find(isReady) : undefined;
    sim.poke(load.valid, warp !== undefined);
    if (warp !== undefined) {
      const lines = warps[warp][accepted[warp].length];
      const addresses = Array.from({ length: 32 }, (_, lane) => 128 * (lines[lane] ?? 0));
      sim.poke(load.bits, { warp, laneMask: 2 ** lines.length - 1, addresses });
      accepted[warp].push(cycle);
      turns = turns.map((_, step) => (warp + 1 + step) % warps.length);
    }
    const filling = fills.length > 0 && fills[0].due <= cycle;
    sim.poke(memoryResponse.valid, filling);
    if (filling) sim.poke(memoryResponse.bits, { set: fills[0].set, way: fills[0].way });
    if (cycle === memoryFrom) sim.poke(memoryRequest.ready, true);

    if (filling && sim.peek(memoryResponse.ready)) fills.shift();
    if (cycle >= memoryFrom && sim.peek(memoryRequest.valid)) {
      const { line, set, way } = sim.peek(memoryRequest.bits);
      sent.set(line, cycle);
      fills.push({ due: cycle + latency, set, way });
    }
    if (sim.peek(response.valid) && sim.peek(response.bits.last)) {
      finished[sim.peek(response.bits.warp)].push(cycle);
      loadsLeft--;
    }
    sim.step();
  }
  return { accepted, finished, sent, counters: sim.peek(sim.io.counters) };
}

const from = (first: number, length: number): number[] => Array.from({ length }, (_, index) => first + index);

/** Warp 0 wants five lines in each of two sets of four ways. Warp 1, behind it, would never stall. */
export const scenario: number[][][] = [[[0, 32, 64, 96, 128, 1, 33, 65, 97, 129, ...from(2, 11)]], [from(40, 24)]];

export function gpuHeadlines(): Headline[] {
  const cases = [
    { name: "neither remedy", remedies: false, expected: 409 },
    { name: "recirculation and pipelining", remedies: true, expected: 251 },
  ];
  return cases.map(({ name, remedies, expected }) => ({
    block: "gpu-load-unit",
    figure: `cycles for two warps, ${name}`,
    expected,
    measured: Math.max(...runWarps({ recirculate: remedies, pipeline: remedies }, scenario).finished.flat()),
  }));
}
