import { Bool, defineModule, input, output, UInt, Vec, when } from "ferrite-hdl";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";

const length = 24;
const arms = Array.from({ length }, (_, arm) => arm);
const [untouched, fallback] = [100, 101];
/** Output `n` is set by every `n + 1`th arm, so that runs of every length leave it alone. */
const sets = (arm: number, target: number) => (arm + 1) % (target + 1) === 0;

const Chain = (hasOtherwise: boolean) =>
  defineModule("Chain", { holds: input(Vec(length, Bool)), taken: output(Vec(length, UInt(8))) }, (io) => {
    const body = (arm: number) => () => {
      for (const [target, taken] of io.taken.entries()) if (sets(arm, target)) taken.set(arm);
    };
    for (const taken of io.taken) taken.set(untouched);
    let chain = when(io.holds[0], body(0));
    for (const arm of arms.slice(1)) chain = chain.elseWhen(io.holds[arm], body(arm));
    if (!hasOtherwise) return;
    chain.otherwise(() => {
      for (const taken of io.taken) taken.set(fallback);
    });
  });

test.each([false, true])("in a long chain, only the first arm that holds acts (otherwise: %s)", (hasOtherwise) => {
  const sim = simulate(Chain(hasOtherwise));
  const random = seededRandom(1);
  for (const first of arms) {
    for (const chanceOfLater of [0, 0.2, 1]) {
      const holds = arms.map((arm) => arm === first || (arm > first && random.chance(chanceOfLater)));
      sim.poke(sim.io.holds, holds);
      const wanted = arms.map((target) => (sets(first, target) ? first : untouched));
      expect(sim.peek(sim.io.taken), `arm ${first} is the first`).toEqual(wanted);
    }
  }
  sim.poke(sim.io.holds, Array(length).fill(false));
  expect(sim.peek(sim.io.taken)).toEqual(Array(length).fill(hasOtherwise ? fallback : untouched));
});
