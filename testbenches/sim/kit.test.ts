import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  Bool,
  Decoupled,
  defineModule,
  Enum,
  input,
  instance,
  memory,
  output,
  reg,
  UInt,
  Vec,
  when,
} from "../../hdl/index.js";
import { simulate } from "../../sim/index.js";
import { scratch } from "../support/scratch.js";

const Counter = defineModule(
  "Counter",
  { enable: input(Bool), count: output(UInt(64)), low: output(UInt(4)) },
  (io) => {
    const count = reg(UInt(64), { init: 0 });
    const phase = reg(Enum("Resting", "Counting"), { init: "Resting" });
    when(io.enable, () => {
      count.set(count.add(1));
      phase.set("Counting");
    });
    io.count.set(count);
    io.low.set(count.truncate(4));
  },
);

test.each([false, true])("tasks see the values before an edge, in either order (swapped: %s)", (isSwapped) => {
  const sim = simulate(Counter);
  const seen = [];
  const bodies = [
    function* () {
      yield 2;
      sim.poke(sim.io.enable, true);
    },
    function* () {
      for (let edge = 0; edge < 5; edge++) {
        yield 1;
        seen.push(`${Number(sim.peek(sim.io.enable))}${sim.peek(sim.io.low)}`);
      }
    },
  ];
  for (const body of isSwapped ? bodies.toReversed() : bodies) sim.fork(body);
  sim.step(5);
  expect(seen).toEqual(["00", "00", "10", "11", "12"]);
});

test("stepping inside a task, an endless wait and a wide peek each say what to do", () => {
  const sim = simulate(Counter);
  const stepping = sim.fork(function* () {
    yield 1;
    sim.step();
  });
  expect(() => sim.join(stepping)).toThrow("Yield a number");
  expect(() => sim.stepUntil(sim.io.enable, { limit: 9 })).toThrow(/9 cycles[\s\S]*raise `limit`/);
  expect(() => sim.peek(sim.io.count)).toThrow("peekBig");
});

test("a failed expect names the signal, the cycle, both values and the line, after the cycles before it", () => {
  const sim = simulate(Counter);
  sim.poke(sim.io.enable, true);
  sim.step(3);
  const attempt = () => sim.expect(sim.io.low, 9);
  for (const part of ["low", "cycle 3", "9", "kit.test.ts"]) expect(attempt).toThrow(part);
  expect(attempt).toThrow(/low +0 +1 +2 +3/);
});

test("a sink catches an offer that is withdrawn", () => {
  const Fickle = defineModule("Fickle", { out: output(Decoupled(Bool)) }, ({ out }) => {
    const flicker = reg(Bool, { init: true });
    flicker.set(flicker.not());
    out.valid.set(flicker);
    out.bits.set(true);
  });
  const sim = simulate(Fickle);
  sim.sink(sim.io.out, { stall: 1 });
  expect(() => sim.step(4)).toThrow(/out/);
});

test.each([0, 31, 32, 69])("a sink catches a waiting offer whose bit %i changes", (bit) => {
  const Restless = defineModule("Restless", { data: input(UInt(70)), out: output(Decoupled(UInt(70))) }, (io) => {
    io.out.valid.set(true);
    io.out.bits.set(io.data);
  });
  const sim = simulate(Restless);
  sim.sink(sim.io.out, { stall: 1, big: true });
  sim.step(3);
  sim.poke(sim.io.data, 1n << BigInt(bit));
  expect(() => sim.step()).toThrow("out.bits changed from 0");
});

test.each([8, 16, 32, 33, 64, 70, 128])("words of %i bits are loaded and written at their addresses", (width) => {
  const Words = defineModule("Words", { all: output(Vec(6, UInt(width))) }, (io) => {
    const words = memory(UInt(width), { depth: 6 });
    for (const [address, word] of io.all.entries()) word.set(words.readAsync(address));
  });
  const sim = simulate(Words);
  const highest = 2n ** BigInt(width) - 1n;
  sim.memory("words").load([highest, 2n], 1);
  sim.memory("words").write(4, highest - 1n);
  expect(sim.peekBig(sim.io.all)).toEqual([0n, highest, 2n, 0n, highest - 1n, 0n]);
});

test("a VCD has the hierarchy, ranges, enum names and each change at its time", () => {
  const Outer = defineModule("Outer", Counter.ports, (io) => {
    const inner = instance(Counter);
    inner.enable.set(io.enable);
    io.count.set(inner.count);
    io.low.set(inner.low);
  });
  const vcd = scratch()("run.vcd");
  const sim = simulate(Outer, { vcd });
  sim.poke(sim.io.enable, true);
  sim.step(20_000);
  sim.close();
  const text = readFileSync(vcd, "utf8");
  expect(text).toMatch(/\$scope module Outer[\s\S]*\$scope module inner[\s\S]*Counting/);
  const [, code] = /\$var \w+ 64 (\S+) count \[63:0\] \$end/.exec(text);
  const values = text.split("\n").filter((line) => line.startsWith("b") && line.endsWith(` ${code}`));
  expect(values.map((line) => Number.parseInt(line.slice(1), 2))).toEqual(
    Array.from({ length: 20_001 }, (_, count) => count),
  );
});
