import { readFileSync } from "node:fs";
import {
  assert,
  Bool,
  clockDomain,
  currentDomain,
  Decoupled,
  defineModule,
  inout,
  input,
  match,
  memory,
  output,
  reg,
  UInt,
  when,
  wire,
  withDomain,
} from "ferrite-hdl";
import { stream } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test, vi } from "vitest";
import { elaborate, recordOf } from "../../hdl/backend.js";
import { builtIn } from "../../sim/compile/index.js";
import { assignmentsTo, judge } from "../../sim/explain/assignments.js";
import { Counter, Crossing, Nested, Store, TwoClocks } from "./designs.js";

const lineOf = ({ file, line }) => readFileSync(file, "utf8").split("\n")[line - 1].trim();
/** Without the places, which move as this file does. */
const wordsOf = (explanation) => String(explanation).replace(/ +testbenches\S+:\d+ +/g, " ");

const Priority = defineModule("Priority", { a: input(Bool), b: input(UInt(2)), out: output(UInt(8)) }, (io) => {
  io.out.set(1);
  when(io.a, () => {
    io.out.set(2);
  }).elseWhen(io.b.gt(1), () => {
    io.out.set(io.b.extend(8).add(10));
  });
  when(io.b.eq(3), () => io.out.setSlice(7, 4, 15));
});

test("names the set that won, the conditions that led there, and the sets that would have overruled it", () => {
  const sim = simulate(Priority);
  sim.poke(sim.io.b, 2);
  expect(wordsOf(sim.explain(sim.io.out)).split("\n")).toEqual([
    "out is 12 (0xc) in cycle 0.",
    "  set by io.out.set(io.b.extend(8).add(10));  [b = 2]",
    "    since io.a is false",
    "    since io.b.gt(1) is true  [b = 2]",
    "  not by when(io.b.eq(3), () => io.out.setSlice(7, 4, 15));",
    "    since io.b.eq(3) is false  [b = 2]",
  ]);
  sim.poke(sim.io, { a: true, b: 3 });
  expect(sim.explain(sim.io.out).sets.map(({ location }) => lineOf(location))).toEqual([
    "io.out.set(2);",
    "when(io.b.eq(3), () => io.out.setSlice(7, 4, 15));",
  ]);
});

test("follows copies through instances to a register, and says when that was written", () => {
  const sim = simulate(Nested);
  sim.step(3);
  sim.poke(sim.io.go, true);
  sim.step();
  sim.poke(sim.io.go, false);
  sim.step(6);
  expect(wordsOf(sim.explain(sim.io.count)).split("\n")).toEqual([
    "count is 1 in cycle 10.",
    "  set by io.count.set(greens.count);",
    "greens.count is 1 in cycle 10.",
    "  set by io.count.set(total);",
    "greens.total is 1 in cycle 10. It was last written at the end of cycle 4.",
    "  set by when(io.enable, () => total.set(total.add(1)));  [greens.total = 0]",
    "    since io.enable was true",
  ]);
});

test("a failed expect shows the explanation", () => {
  const sim = simulate(Crossing);
  sim.step(2);
  const fail = () => sim.expect(sim.io.light, "green");
  expect(fail).toThrow(/state is "red" in cycle 2\. No set has written it since cycle 0\.\n/);
  expect(fail).toThrow(/not by .*state\.set\("green"\).*\n +since .* io\.go was false\n/);
  expect(fail).toThrow(/not by .*state\.set\("amber"\).*\n +since .* state was "red"\n/);
});

test.each([1, 60])("finds a write inside a step of %i, and says where history ends", (size) => {
  const sim = simulate(Crossing);
  const state = sim.signal("state");
  sim.step(300);
  sim.poke(state, "green");
  expect(String(sim.explain(state))).toContain("In cycle 300 it was poked");
  for (let made = 0; made < 60; made += size) sim.step(size);
  expect(sim.explain(state)).toMatchObject({ writtenIn: 301, sets: [{ conditions: [{ value: '"amber"' }] }] });
  sim.step(500);
  expect(String(sim.explain(state))).toContain("No set has written it since cycle 760. History reaches no further");
});

test("tells a reset, on a register's own clock", () => {
  const counter = simulate(Counter());
  counter.step(4);
  counter.reset();
  counter.step(2);
  expect(String(counter.explain(counter.signal("total")))).toContain("It was reset at the end of cycle 4.");

  const sim = simulate(TwoClocks, { clocks: { clock: 10, slow: { period: 40, phase: 5 } } });
  const slow = sim.signal("slow_1");
  sim.step(2, { clock: sim.io.slow });
  const { cycle } = sim;
  sim.step(2);
  expect(sim.explain(slow).writtenIn).toBe(cycle);
  sim.poke(sim.io.slowResetN, false);
  expect(String(sim.explain(slow))).toContain("Its asynchronous reset is asserted.");
});

test("gives the word that a read port took, and follows a register back to an input", () => {
  const sim = simulate(Store);
  sim.poke(sim.io, { write: true, address: 9, data: 77 });
  sim.step();
  sim.poke(sim.io, { write: false, data: 0 });
  sim.step();
  expect(String(sim.explain(sim.io.word))).toMatch(/read at the end of cycle 1\.\n.*\[word 9 of words\]/);
  expect(String(sim.explain(sim.signal("last")).from)).toBe(
    "data was 77 (0x4d) in cycle 0. It is an input of the design.",
  );
});

test("never judges the past by a word of memory that has been written since", () => {
  const Flagged = defineModule("Flagged", { write: input(Bool), hits: output(UInt(4)) }, (io) => {
    const flags = memory(Bool, { depth: 2 });
    const hits = reg(UInt(4), { init: 0 });
    when(io.write, () => flags.write(0, true));
    when(flags.readAsync(0), () => hits.set(0));
    io.hits.set(hits);
  });
  for (const write of [(sim) => sim.poke(sim.io.write, true), (sim) => sim.memory("flags").write(0, true)]) {
    const sim = simulate(Flagged);
    sim.step(3);
    write(sim);
    if (sim.peek(sim.io.write)) sim.step();
    const explanation = sim.explain(sim.signal("hits_1"));
    expect(explanation.writtenIn).toBeUndefined();
    expect(String(explanation)).toContain("may have been written since");
  }
});

test("a check that fails in the middle of a long step shows the stream that it reads", () => {
  const Inside = defineModule("Inside", { unused: input(Bool) }, () => {
    const age = reg(UInt(16), { init: 0 });
    const link = wire(Decoupled(UInt(16)));
    age.set(age.add(1));
    link.valid.set(age.bit(0));
    link.ready.set(true);
    link.bits.set(age);
    assert(link.bits.ne(500), "too far");
  });
  expect(() => simulate(Inside, { history: 3 }).step(100_000)).toThrow(
    /\n {2}cycle +498 +499 +500\n {2}link\.valid +0 +1 +0\n {2}link\.ready +1 +1 +1\n> link\.bits +498 +499 +500$/,
  );
});

test("gives the bits that a match with patterns saw", () => {
  const Decoder = defineModule("Decoder", { code: input(UInt(3)), kind: output(UInt(2)) }, (io) =>
    match(io.code, {
      "1??": () => io.kind.set(1),
      "0?1": () => io.kind.set(2),
      otherwise: () => io.kind.set(3),
    }),
  );
  const sim = simulate(Decoder);
  sim.poke(sim.io.code, 3);
  expect(wordsOf(sim.explain(sim.io.kind)).split("\n").slice(1)).toEqual([
    '  set by "0?1": () => io.kind.set(2),',
    "    since io.code is 0b011",
  ]);
});

test("explains a named value, and judges by what is forced", () => {
  const Gate = defineModule("Gate", { level: input(UInt(8)), count: output(UInt(8)), high: output(Bool) }, (io) => {
    const hits = reg(UInt(8), { init: 0 });
    const isHigh = io.level.gt(100);
    io.high.set(false);
    when(isHigh, () => {
      hits.set(hits.add(1));
      io.high.set(true);
    });
    io.count.set(hits);
  });
  const sim = simulate(Gate);
  const isHigh = sim.signal("isHigh");
  sim.poke(sim.io.level, 7);
  expect(wordsOf(sim.explain(isHigh))).toContain("made by const isHigh = io.level.gt(100);  [level = 7]");
  sim.force(isHigh, true);
  expect(String(sim.explain(isHigh))).toBe("isHigh is true in cycle 0. It is forced.");
  expect(lineOf(sim.explain(sim.io.high).sets[0].location)).toBe("io.high.set(true);");
  sim.step(20);
  sim.release(isHigh);
  sim.step(20);
  expect(String(sim.explain(sim.signal("hits")))).toContain(
    "since cycle 19, but how is not known. History does not cover",
  );
});

test("never takes what the test did to a register for a write", () => {
  const sim = simulate(Counter());
  const total = sim.signal("total");
  sim.force(total, 5);
  sim.step(3);
  sim.force(total, 7);
  sim.release(total);
  expect(sim.explain(total).writtenIn).toBeUndefined();
  sim.step();
  sim.force(total, 9);
  sim.release(total);
  expect(String(sim.explain(total))).toContain("In cycle 4 it was poked or forced");
});

test("an asynchronous reset is asserted only if the wire that brings it says so", () => {
  const Cleared = defineModule("Cleared", { pulse: input(Bool) }, (io) => {
    const clear = wire(Bool);
    clear.set(io.pulse);
    withDomain(clockDomain({ clock: currentDomain().clock, reset: clear, resetKind: "async" }), () => {
      const age = reg(UInt(8), { init: 0 });
      age.set(age.add(1));
    });
  });
  const sim = simulate(Cleared);
  for (const level of [false, true]) {
    sim.force(sim.signal("clear"), level);
    sim.poke(sim.io.pulse, !level);
    sim.step();
    expect(String(sim.explain(sim.signal("age"))).includes("reset is asserted")).toBe(level);
  }
});

test("a value is no copy of what gave only some of its bits, or of what a forced value hides", () => {
  const Parts = defineModule("Parts", { nibble: input(UInt(4)), out: output(UInt(4)) }, (io) => {
    const byte = reg(UInt(8), { init: 0xf0 });
    byte.setSlice(3, 0, io.nibble);
    const same = io.nibble.extend(4);
    io.out.set(same);
  });
  const sim = simulate(Parts, { warn: () => {} });
  sim.step();
  expect(sim.explain(sim.signal("byte")).from).toBeUndefined();
  expect(sim.explain(sim.io.out).from.name).toBe("nibble");
  sim.force(sim.signal("same"), 7);
  expect(sim.explain(sim.io.out).from).toBeUndefined();
});

test("a failed expect is heard even if the engine breaks down under the explanation", () => {
  const probe = () => {
    throw new Error("out of order");
  };
  const engine = { ...builtIn, start: (...given) => Object.assign(builtIn.start(...given), { probe }) };
  const sim = simulate(Counter(), { engine });
  expect(() => sim.expect(sim.io.count, 1)).toThrow(/count is 0, but 1 was expected.*missing: out of order/s);
});

test("tells what a pad reads back from what the outside offers", () => {
  const Driver = defineModule("Driver", { pin: inout(4) }, (io) => {
    io.pin.out.set(9);
    io.pin.enable.set(true);
  });
  const sim = simulate(Driver);
  sim.poke(sim.io.pin.in, 2);
  expect(String(sim.explain(sim.io.pin.in))).toContain("pin.in is 9 in cycle 0. The outside offers 2, but");
});

test("through the library, it gives the condition and the user's line that made the value", () => {
  const Byte = Decoupled(UInt(8));
  const Bumped = defineModule("Bumped", { in: input(Byte), out: output(Byte) }, (io) => {
    const bumped = stream(io.in).map((item) => item.add(1));
    bumped.register().to(io.out);
  });
  const sim = simulate(Bumped);
  sim.source(sim.io.in).push(3);
  sim.step();
  const text = wordsOf(sim.explain(sim.io.out.bits));
  expect(text).toContain("made by const bumped = stream(io.in).map((item) => item.add(1));");
  expect(text).toMatch(/since .*ready.* was true/);
});

test("refuses a struct", () => {
  const sim = simulate(Counter());
  expect(() => sim.explain(sim.io)).toThrow("explain takes one signal, but io has several: enable, count, full.");
});

/** Statements that set one register, as data: `["set"]`, `["when", bit, ifHigh, ifLow]` or `["match", arms]`. */
function randomStatements(random, depth) {
  return Array.from({ length: 1 + random.below(2) }, () => {
    const inner = () => (random.chance(0.4) ? [] : randomStatements(random, depth - 1));
    if (depth === 0 || (depth < 3 && random.chance(0.3))) return ["set"];
    return random.chance(0.6) ? ["when", random.below(4), inner(), inner()] : ["match", [inner(), inner(), inner()]];
  });
}

/** The conditions on the way to the last set that runs, as plain JavaScript would run them. */
function lastSet(statements, bits, path = []) {
  const results = statements.map(([kind, first, high, low]) => {
    if (kind === "set") return path;
    if (kind === "match") return lastSet(first[Math.min(bits & 3, 2)], bits, [...path, String(bits & 3)]);
    const isHigh = ((bits >> first) & 1) === 1;
    return lastSet(isHigh ? high : low, bits, [...path, String(isHigh)]);
  });
  return results.findLast(Boolean);
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])("agrees with an interpreter on random statements (seed %i)", (seed) => {
  const random = seededRandom(seed);
  const statements = randomStatements(random, 3);
  const Random = defineModule("Random", { bits: input(UInt(4)) }, (io) => {
    const held = reg(UInt(4), { init: 0 });
    const build = (list) => () => {
      for (const [kind, first, high, low] of list) {
        if (kind === "set") held.set(io.bits.not());
        else if (kind === "when") when(io.bits.bit(first), build(high)).otherwise(build(low));
        else match(io.bits.truncate(2), { 0: build(first[0]), 1: build(first[1]), otherwise: build(first[2]) });
      }
    };
    build(statements)();
  });
  const sim = simulate(Random, { warn: () => {} });
  let wanted = { writtenIn: undefined, conditions: undefined };
  for (let round = 0; round < 25; round++) {
    const bits = random.below(16);
    sim.poke(sim.io.bits, bits);
    sim.step(random.pick([1, 1, 3]));
    const conditions = lastSet(statements, bits);
    if (conditions) wanted = { writtenIn: sim.cycle - 1, conditions };
    const { writtenIn, sets } = sim.explain(sim.signal("held"));
    expect({ writtenIn, conditions: sets[0]?.conditions.map(({ value }) => value) }).toEqual(wanted);
  }
});

test("looks at each condition of a long chain once", () => {
  const arms = 50;
  const Chain = defineModule("Chain", { code: input(UInt(8)), out: output(UInt(8)) }, (io) => {
    io.out.set(0);
    let chain = when(io.code.eq(0), () => io.out.set(0));
    for (let arm = 1; arm < arms; arm++) chain = chain.elseWhen(io.code.eq(arm), () => io.out.set(arm));
  });
  const out = [...recordOf(elaborate(Chain).modules[0]).signalIds.keys()].find(({ role }) => role === "output");
  const evaluate = vi.fn(() => 0n);
  expect(judge(assignmentsTo(out), evaluate).losers).toHaveLength(arms);
  expect(evaluate).toHaveBeenCalledTimes(arms);
});
