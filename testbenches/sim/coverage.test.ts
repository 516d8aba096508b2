import { Bool, cover, defineModule, Enum, match, output, reg, UInt, when } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";

const [restCycles, workCycles] = [50_000, 3];

/** Only a counter moves while it rests, so the simulator jumps over those cycles. */
const Sleeper = defineModule("Sleeper", { working: output(Bool) }, (io) => {
  const state = reg(Enum("Rest", "Work"), { init: "Rest" });
  const timer = reg(UInt(20), { init: 1 });
  const moveTo = (next: "Rest" | "Work") => () => {
    state.set(next);
    timer.set(1);
  };
  match(state, {
    Rest: () => when(timer.eq(restCycles), moveTo("Work")).otherwise(() => timer.set(timer.add(1))),
    Work: () => when(timer.eq(workCycles), moveTo("Rest")).otherwise(() => timer.set(timer.add(1))),
  });
  cover(timer.gt(restCycles - 1000), "nearly due");
  io.working.set(state.is("Work"));
});

test.each([true, false])("arms and cover points count every cycle of a long wait (optimize: %s)", (optimize) => {
  const rounds = 4;
  const sim = simulate(Sleeper, { coverage: true, optimize });
  sim.step(rounds * (restCycles + workCycles));
  const counts = sim.coverage().points.map(({ count }) => count / rounds);
  const rising = (a: number, b: number) => a - b;
  const wanted = [restCycles, 1, restCycles - 1, workCycles, 1, workCycles - 1, 1000];
  expect(counts.sort(rising)).toEqual(wanted.sort(rising));
});
