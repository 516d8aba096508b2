import { icarus } from "ferrite-hdl/flow";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { importText } from "../../support/front-ends.js";

/** Imports a text, and gives the codes of its warnings with their lines. */
export function imported(text, options = {}, name = "m.v") {
  const warnings = [];
  const warn = ({ code, location }) => warnings.push(`${code} ${location?.line}`);
  return { module: importText(text, { warn, ...options }, name), warnings };
}

/**
 * Changes one input at a time, so that no two edges race, and compares every output with Icarus's after each change.
 * It takes pads too. `mayPoke` keeps a test from values that make X.
 */
export function agreeOnEachChange(module, changes: number, mayPoke = (_name, _value, _sim) => true) {
  const sims = [simulate(module), simulate(module, { engine: icarus })];
  const ports = Object.entries(module.ports);
  const leavesOf = (wanted, parts) =>
    ports.flatMap(([name, { direction, type }]) => {
      if (direction !== "inout")
        return direction === wanted ? { name, of: (sim) => sim.io[name], width: type.width } : [];
      return parts.map((part) => ({
        name: `${name}.${part}`,
        of: (sim) => sim.io[name][part],
        width: type.fields.out.width,
      }));
    });
  const [inputs, outputs] = [leavesOf("input", ["in"]), leavesOf("output", ["out", "enable"])];
  const random = seededRandom(3);
  const seen = new Set();
  for (let change = 0; change < changes; change++) {
    const [ours, theirs] = sims.map((sim) =>
      Object.fromEntries(outputs.map(({ name, of }) => [name, sim.peekBig(of(sim))])),
    );
    expect(ours, `change ${change}`).toEqual(theirs);
    seen.add(Object.values(ours).join());
    const { name, of, width } = random.pick(inputs);
    const value = random.bits(width);
    if (random.chance(0.25)) for (const sim of sims) sim.step();
    else if (mayPoke(name, value, sims[0])) for (const sim of sims) sim.poke(of(sim), value);
  }
  for (const sim of sims) sim.close();
  expect(seen.size, "distinct outputs").toBeGreaterThan(10);
}
