import {
  at,
  Bool,
  connect,
  Decoupled,
  defineModule,
  equal,
  type Fixed,
  type FixedType,
  input,
  lit,
  match,
  memory,
  mux,
  output,
  pack,
  printf,
  quantize,
  type Rounding,
  reg,
  SFixed,
  SInt,
  Struct,
  typeOf,
  UFixed,
  UInt,
  unpack,
  Vec,
  wire,
} from "ferrite-hdl";
import { delayed } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect, test } from "vitest";
import { faultsOf, onBothEngines } from "./support.js";

const stepOf = (type: FixedType) => 2 ** -type.fractionBits;
const leastOf = (type: FixedType) => (type.kind === "sint" ? -(2 ** (type.integerBits - 1)) : 0);
const valuesOf = (type: FixedType) =>
  Array.from({ length: 2 ** type.width }, (_, n) => leastOf(type) + n * stepOf(type));

/** The meaning of a conversion, in floating point, which is exact for values this short. */
const roundings: Record<Rounding, (steps: number) => number> = {
  floor: Math.floor,
  towardZero: Math.trunc,
  halfUp: Math.round,
  halfAway: (steps) => Math.sign(steps) * Math.round(Math.abs(steps)),
  halfEven: (steps) => (Math.abs(steps % 1) === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps)),
};
function model(value: number, type: FixedType, round: Rounding, overflow: string) {
  const above = roundings[round](value / stepOf(type)) * stepOf(type) - leastOf(type);
  const span = 2 ** type.integerBits;
  const fitted =
    overflow === "wrap" ? ((above % span) + span) % span : Math.max(0, Math.min(above, span - stepOf(type)));
  return leastOf(type) + fitted;
}

describe("a conversion", () => {
  const sources = [SFixed(3, 3), UFixed(3, 3), SFixed(-1, 4), UFixed(5, -2), SFixed(1, 0)];
  const targets = [SFixed(2, 1), UFixed(2, 2), SFixed(3, 0), SFixed(4, 4), UFixed(6, -4), SFixed(0, 1), UFixed(-1, 3)];
  const cases = targets.flatMap((type) =>
    (Object.keys(roundings) as Rounding[]).flatMap((round) =>
      (["saturate", "wrap"] as const).map((overflow) => ({ type, round, overflow })),
    ),
  );
  const Results = Struct(Object.fromEntries(cases.map(({ type }, n) => [`y${n}`, type])));
  const Inputs = Struct(Object.fromEntries(sources.map((type, n) => [`x${n}`, type])));
  const Converter = defineModule("Converter", { x: input(Inputs), y: output(Vec(sources.length, Results)) }, (io) => {
    for (const [source, x] of Object.values(io.x).entries()) {
      for (const [n, { type, ...options }] of cases.entries()) io.y[source][`y${n}`].set(x.convert(type, options));
    }
  });

  onBothEngines("rounds and overflows as the model does, for every value", (start) => {
    const sim = start(Converter);
    for (let count = 0; count < 64; count++) {
      const values = sources.map((type) => valuesOf(type)[count % 2 ** type.width]);
      sim.poke(sim.io.x, Object.fromEntries(values.map((value, n) => [`x${n}`, value])));
      const wanted = values.map((value) =>
        cases.map(({ type, round, overflow }) => model(value, type, round, overflow)),
      );
      expect(sim.peek(sim.io.y).map(Object.values), `${values}`).toEqual(wanted);
    }
  });

  test("of a number agrees with that of a signal", () => {
    const values = sources.flatMap(valuesOf);
    for (const { type, round, overflow } of cases) {
      const wanted = values.map((value) => model(value, type, round, overflow));
      expect(values.map((value) => quantize(type, value, { round, overflow }))).toEqual(wanted);
    }
    expect([0.1, 2.5 / 256, -1].map((value) => quantize(SFixed(1, 8), value) * 256)).toEqual([26, 2, -256]);
    expect(() => quantize(SFixed(1, 8), 0.999)).toThrow("0.999 rounds to a value outside SFixed(1, 8)");
  });
});

describe("arithmetic", () => {
  const operations: [(a: Fixed, b: Fixed, n: UInt) => Fixed, (a: number, b: number, n: number) => number][] = [
    [(a, b) => a.add(b), (a, b) => a + b],
    [(a, b) => a.sub(b), (a, b) => a - b],
    [(a, b) => a.mul(b), (a, b) => a * b],
    [(a) => a.neg(), (a) => -a],
    [(a) => a.abs(), Math.abs],
    [(a) => a.shl(3).add(a.shr(4)), (a) => a * 8 + a / 16],
    [(a, _, n) => a.shl(n), (a, _, n) => a * 2 ** n],
    [(a, _, n) => a.shr(n), (a, _, n) => a / 2 ** n],
    [(a) => a.mul(-2.75).add(5).sub(0), (a) => a * -2.75 + 5],
    [(a, b) => mux(a.lt(b), a, b), (a, b) => Math.min(a, b)],
    [(a, b) => mux(a.lt(0).xor(b.ge(0)), a, b), (a, b) => (a < 0 !== b >= 0 ? a : b)],
    [(a, b) => mux(a.gt(0).xor(b.le(0)), a, b), (a, b) => (a > 0 !== b <= 0 ? a : b)],
    [(a, b) => mux(a.ge(b), a, 0), (a, b) => (a >= b ? a : 0)],
    [(a, b) => mux(equal(a, b).or(a.gt(1.125)), b, a.neg()), (a, b) => (a === b || a > 1.125 ? b : -a)],
    [(a, b, n) => at([a, b, 0.25], n), (a, b, n) => [a, b, 0.25, 0][n]],
    [(_a, _b, n) => n.asFixed(1).add(n.asSInt().asFixed(0)), (_a, _b, n) => n / 2 + [0, 1, -2, -1][n]],
  ];
  const pairs = [
    [SFixed(2, 2), SFixed(3, 0)],
    [SFixed(1, 2), UFixed(2, 1)],
    [UFixed(3, 0), SFixed(-1, 4)],
    [UFixed(1, 2), UFixed(4, -1)],
  ];
  for (const [index, [A, B]] of pairs.entries()) {
    onBothEngines(`loses nothing between formats ${index}`, (start) => {
      const ports = { a: input(A), b: input(B), n: input(UInt(2)), y: output(Vec(operations.length, SFixed(12, 12))) };
      const sim = start(
        defineModule("Exact", ports, (io) =>
          connect(
            io.y,
            operations.map(([build]) => build(io.a, io.b, io.n)),
          ),
        ),
      );
      for (const a of valuesOf(A)) {
        for (const [count, b] of valuesOf(B).entries()) {
          const n = count % 4;
          sim.poke(sim.io, { a, b, n });
          expect(sim.peek(sim.io.y), `${[a, b, n]}`).toEqual(operations.map(([, meaning]) => meaning(a, b, n) + 0));
        }
      }
    });
  }

  test("gives the documented formats", () => {
    const [s, u] = [lit(SFixed(2, 6), 0), lit(UFixed(4, 1), 0)];
    const types = [s.add(s), s.add(u), u.add(u), u.sub(u), s.mul(u), u.neg(), s.abs(), s.shl(7), u.mul(0.75)];
    expect(types.map(({ type }) => type)).toEqual([
      ...[SFixed(3, 6), SFixed(6, 6), UFixed(5, 1), SFixed(5, 1), SFixed(6, 7)],
      ...[SFixed(5, 1), UFixed(2, 6), SFixed(9, -1), UFixed(4, 3)],
    ]);
  });
});

describe("a testbench", () => {
  const Sample = Struct({ re: SFixed(1, 7), gain: UFixed(2, 2) });

  onBothEngines("gives and takes real numbers, in streams, registers and memories", (start) => {
    const ports = { in: input(Decoupled(Sample)), out: output(Decoupled(Sample)), late: output(UFixed(2, 2)) };
    const sim = start(
      defineModule("Store", { ...ports, word: output(Sample), bits: output(UInt(12)) }, (io) => {
        connect(io.out, io.in);
        const held = reg(UFixed(2, 2), { init: 1.25 });
        const words = memory(Sample, { depth: 2, init: [{ re: -0.5, gain: 3.75 }] });
        io.late.set(delayed(held));
        connect(io.word, unpack(Sample, pack(words.read(0))));
        io.bits.set(pack(io.word));
        held.set(held);
      }),
    );
    const items = [-1, 127 / 128, -1 / 128].map((re) => ({ re, gain: 0.25 }));
    const sink = sim.sink(sim.io.out, { stall: 0.5 });
    sim.source(sim.io.in).push(...items);
    sim.step(30);
    expect(sink.items).toEqual(items);
    expect(sim.peek(sim.io)).toMatchObject({ late: 1.25, word: { re: -0.5, gain: 3.75 }, bits: 0xfc0 });
    expect(sim.peek(sim.signal("held"))).toBe(1.25);
    expect(sim.memory("words").read(0)).toEqual({ re: -0.5, gain: 3.75 });
    expect(() => sim.expect(sim.io.late, 5)).toThrow("from 0 to below 4 in steps of 0.25, but was given 5.");
    expect(() => sim.expect(sim.io.late, 1)).toThrow("late is 1.25, but 1 was expected");
  });

  test("never rounds in silence, and takes a bigint as raw bits", () => {
    const ports = { x: input(UFixed(2, 2)), wide: input(SFixed(40, 40)), y: output(UFixed(2, 2)) };
    const sim = simulate(defineModule("Pass", ports, (io) => io.y.set(io.x)));
    sim.poke(sim.io, { x: 3n, wide: -(2 ** 30) });
    expect([sim.peek(sim.io.y), sim.peekBig(sim.io.y), sim.peekBig(sim.io.wide)]).toEqual([0.75, 3n, -(2n ** 70n)]);
    sim.poke(sim.io.x, 3);
    expect(sim.peek(sim.io.y)).toBe(3);
    expect(() => sim.poke(sim.io.x, 0.1)).toThrow("but was given 0.1. Round it with quantize(type, value).");
  });

  test("sees a printed value as a fraction", () => {
    const lines: string[] = [];
    const sim = simulate(
      defineModule("Print", { x: input(SFixed(1, 3)) }, (io) => printf`${io.x} 0x${io.x}`),
      { print: (line) => lines.push(line) },
    );
    sim.poke(sim.io.x, -0.375);
    sim.step();
    expect(lines).toEqual(["-3/8 0xd"]);
  });
});

const ports = { x: input(SFixed(2, 6)), n: input(SInt(4)), flag: input(Bool) };
test.each<[string, (io) => unknown]>([
  ['.convert(SFixed(2, 6), { round: "halfEven", overflow: "saturate" })', (io) => reg(io.x.type).set(io.x.mul(io.x))],
  [
    'Widen it to SFixed(2, 7), or say what may be lost: .convert(SFixed(1, 7), { overflow: "saturate" })',
    (io) => reg(SFixed(1, 7)).set(io.x),
  ],
  ["of type UFixed(8, 8), cannot hold every value of `x`, an SFixed(2, 6)", (io) => reg(UFixed(8, 8)).set(io.x)],
  ["Say where its point is: .asFixed(0)", (io) => reg(SFixed(8, 8)).set(io.n)],
  ["Say where its point is: .asFixed(0)", (io) => io.x.mul(io.n)],
  ["Take its raw bits with .asUInt() or .asSInt()", (io) => reg(SInt(8)).set(io.x)],
  ["Take its raw bits with .asUInt() or .asSInt()", (io) => io.n.add(io.x)],
  ["whose step is 0.015625. Round it with quantize(SFixed(2, 6), 0.1).", (io) => reg(io.x.type, { init: 0.1 })],
  ["which runs from -2 to below 2", (io) => mux(io.flag, io.x, 2)],
  ["0.1, the operand of `x.mul()`, is not a short binary fraction", (io) => io.x.mul(0.1)],
  ["To keep more than 32 bits, give it a type with lit()", (io) => io.x.mul(quantize(UFixed(0, 40), 0.1))],
  ["Give a signal or a finite number", (io) => io.x.add(1n)],
  ["fraction bits are dropped. Say how to round", (io) => io.x.convert(SFixed(2, 2))],
  ["a value may not fit once it is rounded up", (io) => io.x.convert(SFixed(2, 2), { round: "halfUp" })],
  ["have different binary points", (io) => typeOf([io.x, io.x.mul(io.x)])],
  ["round must be one of floor", (io) => io.x.convert(SFixed(2, 2), { round: "nearest" })],
  [".convert() needs a fixed-point type, but got SInt(8)", (io) => io.x.convert(SInt(8))],
  [".truncate() cannot be used on `x`, an SFixed(2, 6). Change its format", (io) => io.x.truncate(4)],
  ["match() needs an enum or a UInt", () => match(reg(UFixed(1, 1)) as never, { otherwise: () => {} })],
  ["is a computed value, so it cannot be set", (io) => at([reg(SFixed(2, 2)), reg(SFixed(3, 1))], io.flag).set(0)],
  ["There is no SFixed(16, undefined)", () => wire(SFixed(16, undefined as never))],
  ["the limit is 512 bits on each side of the point", (io) => io.x.shr(reg(UInt(10)))],
])("a fault says: %s", (text, body) => {
  expect(faultsOf(ports, body)).toEqual([expect.stringContaining(text)]);
});
