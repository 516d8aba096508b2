import { simulate } from "ferrite-hdl/sim";
import type { Headline } from "./headline.js";
import { Receiver } from "./receiver.js";

/** Thirty training sequences of 130 bits at 8 GT/s, in 2 ns cycles. */
export const exitBudget = 243;

export interface Protection {
  /** The cycle of the hint. The line is idle in cycles 6 to 205. */
  readonly freezeAt: number;
  readonly acquireCycles: number;
  readonly offset: number;
  readonly settleCycles?: number;
}

/** A receiver, and a way to take it through one idle period. */
export function receiverBench({ freezeAt, acquireCycles, offset, settleCycles = 1024 }: Protection) {
  const sim = simulate(Receiver(), { strict: true });
  sim.poke(sim.io, { settings: { warmCycles: 20, acquireCycles, settleCycles, wakeOnSquelch: true }, offset });

  /** The cycles from the signal's return until all are good, or `Infinity` if the last is still bad. */
  const idleAndWake = (jump: number, liveCycles: number): number => {
    const changes = [...new Set([0, freezeAt, freezeAt + 1, 6, 206, 207, 214, 215, 206 + liveCycles])].sort(
      (a, b) => a - b,
    );
    changes.slice(0, -1).forEach((cycle, index) => {
      const idle = cycle >= 6 && cycle < 206;
      sim.poke(sim.io, { earlyEios: cycle === freezeAt, eieos: cycle === 214, idle, jump: cycle === 206 ? jump : 0 });
      sim.step(changes[index + 1] - cycle);
    });
    const goodCycles = sim.peek(sim.io.goodCycles);
    return goodCycles === 0 ? Number.POSITIVE_INFINITY : liveCycles - goodCycles;
  };
  return { sim, idleAndWake };
}

/** The recovery times after each of 64 jumps in the sender's phase, from reset. */
export function sweepJumps(protection: Protection): number[] {
  const { sim, idleAndWake } = receiverBench(protection);
  return Array.from({ length: 64 }, (_, step) => {
    sim.reset();
    return idleAndWake(1024 * step, 2000);
  });
}

export function linkHeadlines(): Headline[] {
  const cases = [
    { name: "late freeze", freezeAt: 50, acquireCycles: 0, offset: 0, expected: 39 },
    { name: "full protection", freezeAt: 0, acquireCycles: 192, offset: 2048, expected: 64 },
  ];
  return cases.map(({ name, expected, ...protection }) => ({
    block: "loop-protect",
    figure: `wakes in time out of 64, ${name}`,
    expected,
    measured: sweepJumps(protection).filter((cycles) => cycles <= exitBudget).length,
  }));
}
