import { Bool, defineModule, input, memory, output, UInt, Vec, when } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";

const ports = {
  reads: input(Bool),
  writes: input(Bool),
  mask: input(Vec(2, Bool)),
  from: input(UInt(2)),
  to: input(UInt(2)),
  word: output(UInt(4)),
};

const Strict = defineModule("Strict", ports, (io) => {
  const words = memory(Vec(2, UInt(4)), { depth: 3, readDuringWrite: "forbidden" });
  when(io.writes, () => words.write(io.to, [1, 2], { mask: io.mask }));
  io.word.set(words.read(io.from, { enable: io.reads })[0]);
});

const collision = { reads: true, writes: true, mask: [true, true], from: 2, to: 2 };

function stepWith(change) {
  const sim = simulate(Strict);
  sim.poke(sim.io, { ...collision, ...change });
  sim.step();
}

test.each([
  ["every lane", [true, true]],
  ["the low lane", [true, false]],
  ["the high lane", [false, true]],
])("a forbidden memory refuses to read a word while %s is written", (_, mask) => {
  expect(() => stepWith({ mask })).toThrow("was read and written at one address");
});

test.each([
  ["the read is disabled", { reads: false }],
  ["the write is disabled", { writes: false }],
  ["every lane is masked", { mask: [false, false] }],
  ["the addresses differ", { to: 1 }],
  ["the address is out of range", { from: 3, to: 3 }],
])("there is no collision if %s", (_, change) => {
  expect(() => stepWith(change)).not.toThrow();
});
