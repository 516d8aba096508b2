import type { Prefetcher } from "../../generators/index.js";
import { DesignError } from "../../hdl/index.js";
import { seededRandom } from "../../sim/index.js";
import { PrefetcherBench, startUpCycles } from "./bench.js";
import { StandInCache } from "./stand-in-cache.js";
import { type Demand, mixedTraffic } from "./traffic.js";

const quietCycles = 1000;
const hex = (line: bigint): string => `0x${line.toString(16)}`;

const traffic = (seed: number): Demand[] =>
  mixedTraffic(seededRandom(seed), 2000, { base: 0x10_0000n, bytes: 2 ** 20, addressBits: 32 });

/** Plays demands, some back to back, and returns the requested lines. It does not wait for the last of them. */
function play(bench: PrefetcherBench, demands: readonly Demand[], seed: number): bigint[] {
  const { sim, context } = bench;
  const random = seededRandom(seed);
  const cache = new StandInCache();
  const requested: bigint[] = [];
  for (const demand of demands) {
    sim.step(random.chance(0.2) ? 0 : random.below(40));
    const lines = bench.take();
    requested.push(...lines);
    cache.prefetch(lines, sim.cycle);
    for (let fill = cache.arrival(sim.cycle - 1); fill; fill = cache.arrival(sim.cycle - 1)) bench.send({ fill });
    const fill = cache.arrival(sim.cycle);
    const outcome = cache.access(demand.address >> BigInt(context.offsetBits), sim.cycle);
    bench.send({ fill, access: { ...demand, ...outcome, core: 0 } });
  }
  return requested;
}

/** An offer stands until it is taken, does not wait for `ready`, and the prefetcher finishes once stalls end. */
export function checkBackPressure(prefetcher: Prefetcher, seed: number): void {
  const bench = new PrefetcherBench(prefetcher, { seed, quietCycles });
  const { sim, sink } = bench;
  const demands = traffic(seed);
  const asksForLines = play(bench, demands, seed).length > 0;
  bench.settle();

  sim.reset();
  sim.step(startUpCycles);
  sink.stall = 1;
  play(bench, demands, seed);
  if (asksForLines && !sim.peek(sim.io.prefetch.valid)) {
    throw new DesignError("While prefetch.ready is low it offers no line. Raise valid without waiting for ready.");
  }
  for (const stall of [0.95, 0.5]) {
    sink.stall = stall;
    play(bench, demands.slice(0, 500), seed);
  }
  sink.stall = 0;
  bench.settle();
}

/** After a reset in the middle of its work, and after a power-up with random state, it acts as it does when new. */
export function checkReset(prefetcher: Prefetcher, seed: number): void {
  const demands = traffic(seed);
  const linesOf = (bench: PrefetcherBench): bigint[] => [...play(bench, demands, seed), ...bench.settle()];
  const bench = new PrefetcherBench(prefetcher, { seed, quietCycles });
  const whenNew = linesOf(bench);
  const compare = (lines: bigint[], occasion: string): void => {
    const at = [...whenNew, undefined].findIndex((line, index) => line !== lines[index]);
    if (at < 0) return;
    const [found, wanted] = [lines[at], whenNew[at]].map((line) => (line === undefined ? "missing" : hex(line)));
    throw new DesignError(
      `${occasion}, request ${at + 1} is ${found}; when new, it is ${wanted}. ` +
        "Give each register that matters an init, and keep memories in a table(), which reset clears.",
    );
  };

  // Lines are still queued when the reset comes.
  bench.sink.stall = 1;
  play(bench, demands.slice(0, 301), seed);
  bench.sim.reset();
  bench.sink.stall = 0;
  bench.sim.step(startUpCycles);
  compare(linesOf(bench), "After a reset in mid-run");
  const scrambled = new PrefetcherBench(prefetcher, { seed, quietCycles, randomizeState: true });
  compare(linesOf(scrambled), "After a power-up with random state");
}

/** Streams that cross the top of the address space, at three widths, lead only to lines near it. */
export function checkAddressWrap(prefetcher: Prefetcher, seed: number): void {
  const near = 2n ** 16n;
  for (const addressBits of [24, 32, 64]) {
    const bench = new PrefetcherBench(prefetcher, { seed, quietCycles, host: { addressBits, pcBits: addressBits } });
    const demands = mixedTraffic(seededRandom(seed), 1500, { base: -(2n ** 15n), bytes: 2 ** 16, addressBits });
    const top = 2n ** BigInt(bench.context.lineBits);
    const stray = [...play(bench, demands, seed), ...bench.settle()].find((line) => line > near && line < top - near);
    if (stray === undefined) continue;
    throw new DesignError(
      `With ${addressBits}-bit addresses, all within 32 KiB of the wrap from the top to 0, it asks for line ` +
        `${hex(stray)}. Keep every bit of a line address, and extend the sign of a stride.`,
    );
  }
}
