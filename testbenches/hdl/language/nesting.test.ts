import { Bool, defineModule, input, match, output, reg, UInt, Vec, when, wire } from "ferrite-hdl";
import { expect, test } from "vitest";
import { elaborate } from "../../../hdl/backend.js";
import { faultsOf, onBothEngines } from "./support.js";

/** Level `n` is entered while `x` is over `n`. Each sets a flag of its own, and one in a hundred is a `match`. */
const Nest = (depth: number) =>
  defineModule(
    "Nest",
    { x: input(UInt(16)), reached: output(Vec(depth, Bool)), deepest: output(UInt(16)), earlier: output(UInt(16)) },
    (io) => {
      const last = reg(UInt(16), { init: 0 });
      for (const flag of io.reached) flag.set(false);
      io.deepest.set(0);
      const enter = (level: number): void => {
        if (level === depth) return;
        const body = () => {
          io.reached[level].set(true);
          io.deepest.set(level + 1);
          last.set(level + 1);
          enter(level + 1);
        };
        if (level % 100 > 0) when(io.x.gt(level), body);
        else match(io.x.gt(level).asUInt(), { 1: body });
      };
      enter(0);
      io.earlier.set(last);
    },
  );

onBothEngines("1,100 nested whens act as written", (start) => {
  const sim = start(Nest(1100));
  for (const x of [1, 100, 101, 777, 1100, 5000, 0]) {
    const before = sim.peek(sim.io.earlier);
    const deepest = Math.min(x, 1100);
    sim.poke(sim.io.x, x);
    sim.step();
    const reached = Array.from({ length: 1100 }, (_, level) => level < x);
    sim.expect(sim.io, { reached, deepest, earlier: deepest || before });
  }
});

test("their logic grows with their depth, not with its square", () => {
  expect(elaborate(Nest(1100)).flat.nodes.length).toBeLessThan(20 * 1100);
});

const Ladder =
  (depth: number, isComplete = true) =>
  (io) => {
    const climb = (level: number): void => {
      if (level < depth) when(io.x.eq(level), () => io.y.set(level + 1)).otherwise(() => climb(level + 1));
      else if (isComplete) {
        const inner = wire(UInt(16));
        inner.set(io.x.not());
        io.y.set(inner);
      }
    };
    climb(0);
  };
const ports = { x: input(UInt(16)), y: output(UInt(16)) };

onBothEngines("what has no default is driven by 1,100 nested otherwises", (start) => {
  const sim = start(defineModule("Ladder", ports, Ladder(1100)));
  for (const x of [0, 600, 1099, 1100]) {
    sim.poke(sim.io.x, x);
    sim.expect(sim.io.y, x < 1100 ? x + 1 : 0xffff - x);
  }
});

test("and a missing last one is found", () => {
  expect(faultsOf(ports, Ladder(1100, false))).toEqual([expect.stringContaining("not driven on every path")]);
});

test("a body that runs out of stack gives one fault, and the next design is built cleanly", () => {
  const [fault, ...others] = faultsOf(ports, (io) => {
    const forever = () => when(io.x.orR(), forever);
    forever();
  });
  expect(fault).toMatch(
    /^\[limit\] JavaScript ran out of stack in the body of Top, with when\(\) and match\(\) nested \d+ deep\./,
  );
  expect(others).toEqual([]);
  expect(faultsOf(ports, Ladder(3))).toEqual([]);
});
