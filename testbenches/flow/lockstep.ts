import { type Engine, type SimulateOptions, seededRandom, simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";

/** Gives the built-in simulator and `engine` the same random inputs, and compares every port in every cycle. */
export function lockstep(module, engine: Engine, cycles: number, options: SimulateOptions = {}) {
  const sims = [simulate(module, options), simulate(module, { ...options, engine })];
  const random = seededRandom(7);
  const entries = Object.entries(module.ports).filter(([, { type }]) => type.kind !== "clock");
  const seen = new Set();
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (const [name, { direction, type }] of entries) {
      if (direction !== "input") continue;
      const edges = [0n, 1n, -1n, 1n << BigInt(type.width - 1)];
      const bits = random.chance(0.2) ? random.pick(edges) : random.bits(type.width);
      const value = type.kind === "sint" ? BigInt.asIntN(type.width, bits) : BigInt.asUintN(type.width, bits);
      for (const sim of sims) sim.poke(sim.io[name], value);
    }
    const [ours, theirs] = sims.map((sim) =>
      sim.peekBig(Object.fromEntries(entries.map(([name]) => [name, sim.io[name]]))),
    );
    expect(ours, `cycle ${cycle}`).toEqual(theirs);
    seen.add(entries.map(([name, { direction }]) => direction === "output" && ours[name]).join());
    for (const sim of sims) {
      if (cycle % 97 === 96) sim.reset();
      else sim.step();
    }
  }
  for (const sim of sims) sim.close();
  expect(seen.size, "distinct outputs").toBeGreaterThan(5);
}
