import { expect, test } from "vitest";
import {
  delayed,
  eventCounter,
  indexSweep,
  lfsr,
  ResetSynchronizer,
  roundRobin,
  table,
  upDownCounter,
  wrappingCounter,
} from "../../../generators/common/index.js";
import { Bool, connect, defineModule, input, lit, output, pack, UInt, when } from "../../../hdl/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";

/** Runs logic with random `enable`, `other` and (rarely) `clear`, beside a model that returns its next state. */
function follow(build, initial, next, shown = (state) => state) {
  const ports = { enable: input(Bool), other: input(Bool), clear: input(Bool), value: output(UInt(8)) };
  const sim = simulate(
    defineModule("Follow", ports, (io) => io.value.set(build(io))),
    { randomizeState: true },
  );
  const random = seededRandom(1);
  let state = initial;
  for (let cycle = 0; cycle < 600; cycle++) {
    const inputs = { enable: random.chance(0.6), other: random.chance(0.5), clear: random.chance(0.03) };
    sim.poke(sim.io, inputs);
    sim.expect(sim.io.value, shown(state, inputs));
    state = next(state, inputs);
    sim.step();
  }
}

test.each([1, 2, 5, 8])("a wrapping counter and a sweep count to %i", (count) => {
  const counter = (io) => {
    const { value, last } = wrappingCounter(count, io);
    return pack({ last, value });
  };
  follow(
    counter,
    0,
    (value, { enable, clear }) => (clear ? 0 : (value + enable) % count),
    (value) => 2 * value + (value === count - 1),
  );
  follow(
    (io) => pack(indexSweep(count, { restart: io.clear })),
    0,
    (age, { clear }) => (clear ? 0 : age + 1),
    (age) => (age < count ? 2 * age + 1 : 0),
  );
});

test("an event counter sticks at its top, and an up-down counter follows both ways", () => {
  follow(
    (io) => eventCounter(3, io),
    0,
    (value, { enable, clear }) => (clear ? 0 : Math.min(7, value + enable)),
  );
  follow(
    ({ enable, other, clear }) => upDownCounter(255, { up: enable, down: other, clear }),
    0,
    (value, { enable, other, clear }) => (clear ? 0 : (value + enable - other) & 255),
  );
});

test("a delay counts only enabled cycles", () => {
  follow(
    ({ enable, other }) => pack(delayed(other, { cycles: 3, enable, init: true })),
    [1, 1, 1],
    (line, { enable, other }) => (enable ? [...line.slice(1), Number(other)] : line),
    (line) => line[0],
  );
});

test("round robin moves past a winner only on advance", () => {
  const winner = (first, { enable, clear }) =>
    [0, 1, 2].map((step) => (first + step) % 3).find((index) => [enable, true, clear][index]);
  follow(
    (io) => pack(roundRobin([io.enable, lit(Bool, true), io.clear], io.other)),
    0,
    (first, inputs) => (inputs.other ? winner(first, inputs) + 1 : first),
    (first, inputs) => 2 ** winner(first, inputs),
  );
});

test("an LFSR of every width has the longest period", () => {
  const widths = Array.from({ length: 31 }, (_, index) => index + 2);
  const ports = Object.fromEntries(widths.map((width) => [`state${width}`, output(UInt(width))]));
  const sim = simulate(
    defineModule("Lfsrs", ports, (io) => {
      for (const width of widths) io[`state${width}`].set(lfsr(width, { seed: 2 ** (width - 1) }));
    }),
  );
  // From its top bit alone, a register shows what one step does to each single bit: the columns of its matrix.
  const history = Array.from({ length: 33 }, () => {
    const states = sim.peek(sim.io);
    sim.step();
    return states;
  });
  const apply = (matrix, state) => matrix.reduce((sum, column, bit) => ((state >>> bit) & 1 ? sum ^ column : sum), 0);
  const after = (matrix, steps) => {
    let state = 1;
    for (let [power, left] = [matrix, steps]; left > 0; left = Math.floor(left / 2)) {
      if (left % 2 === 1) state = apply(power, state);
      power = power.map((column, _, columns) => apply(columns, column));
    }
    return state;
  };
  for (const width of widths) {
    const matrix = Array.from({ length: width }, (_, bit) => history[width - bit][`state${width}`]);
    const period = 2 ** width - 1;
    expect(after(matrix, period), `width ${width}`).toBe(1);
    for (let factor = 2; factor * factor <= period; factor++) {
      if (period % factor === 0)
        expect([after(matrix, factor), after(matrix, period / factor)], `width ${width}`).not.toContain(1);
    }
  }
});

test.each([1, 5, 8])("a table of %i entries is cleared by every reset, and reads what was just written", (entries) => {
  const Index = UInt(Math.ceil(Math.log2(entries)));
  const ports = {
    from: input(Index),
    to: input(Index),
    write: input(Bool),
    data: input(UInt(8)),
    read: output(UInt(8)),
    ready: output(Bool),
  };
  const design = defineModule("Tabled", ports, (io) => {
    const rows = table(UInt(8), { entries, cleared: lit(UInt(8), 7) });
    when(io.write, () => rows.write(io.to, io.data));
    connect(io.read, rows.read(io.from));
    io.ready.set(rows.ready);
  });
  const sim = simulate(design, { randomizeState: true });
  const random = seededRandom(entries);
  for (let run = 0; run < 5; run++) {
    const model = Array(entries).fill(7);
    for (let cycle = 0; cycle < 60; cycle++) {
      const inputs = {
        from: random.below(entries),
        to: random.below(entries),
        write: random.chance(0.5),
        data: random.below(256),
      };
      sim.poke(sim.io, inputs);
      sim.expect(sim.io.ready, cycle >= entries);
      if (inputs.write && cycle >= entries) model[inputs.to] = inputs.data;
      sim.step();
      sim.expect(sim.io.read, model[inputs.from]);
    }
    sim.reset();
  }
});

test("a synchronised reset rises without a clock, and falls on the last stage's edge", () => {
  const sim = simulate(ResetSynchronizer({ stages: 3 }));
  sim.step(3);
  sim.expect(sim.io.syncReset, false);
  sim.poke(sim.io.asyncReset, true);
  sim.expect(sim.io.syncReset, true);
  sim.poke(sim.io.asyncReset, false);
  expect(sim.stepUntil(() => !sim.peek(sim.io.syncReset))).toBe(3);
});
