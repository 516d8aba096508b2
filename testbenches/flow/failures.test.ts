import {
  Bool,
  blackBox,
  defineModule,
  emitVerilog,
  input,
  instance,
  memory,
  mux,
  output,
  printf,
  reg,
  UInt,
} from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const test = needs("iverilog");

const Talker = defineModule("Talker", { next: output(UInt(8)) }, (io) => {
  const count = reg(UInt(8), { init: 0 });
  const words = memory(UInt(8), { depth: 2, init: [1, 1] });
  count.set(count.add(words.readAsync(count.bit(0))));
  io.next.set(count.add(1));
  printf`${count}`;
});

test("an expect fails as itself when its explanation meets unknown bits", () => {
  const files = [scratch({ "blank.v": "module Blank (output reg [7:0] y); endmodule" })("blank.v")];
  const Blank = blackBox("Blank", { y: output(UInt(8)) }, { files });
  const Masked = defineModule("Masked", { pass: input(Bool), y: output(UInt(8)) }, (io) => {
    const blank = instance(Blank);
    io.y.set(mux(io.pass, blank.y, 4));
  });
  const sim = simulate(Masked, { engine: icarus });
  expect(() => sim.expect(sim.io.y, 5)).toThrow(/y is 4, but 5 was expected.*blank\.y = not known/s);
  sim.close();
});

test("an expect fails as itself in a print listener, and after close", () => {
  const sim = simulate(Talker, { engine: icarus, print: (line) => line === "2" && sim.expect(sim.io.next, 9) });
  expect(() => sim.step(5)).toThrow(/In cycle 2, next is 3, but 9 was expected.*count = not known/s);
  expect(sim.peek(sim.signal("count"))).toBe(3);
  sim.close();
  expect(() => sim.expect(sim.io.next, 9)).toThrow(/In cycle 3, next is 4, but 9 was expected.*count = not known/s);
});

test("a print listener is refused all but the ports, and the test can go on", () => {
  const reads = [() => sim.peek(sim.signal("count")), () => sim.memory("words").read(0)];
  const sim = simulate(Talker, { engine: icarus, print: () => reads.shift()?.() });
  expect(() => sim.step()).toThrow("a print listener can peek only ports");
  expect(() => sim.step()).toThrow("a print listener can peek only ports");
  sim.step();
  sim.expect(sim.io.next, 4);
  sim.close();
});

test("the source is not blamed for what other Verilog does in its place", () => {
  const Plus = (step) =>
    defineModule("Plus", { a: input(UInt(4)), y: output(UInt(4)) }, (io) => io.y.set(io.a.add(step)));
  const files = [scratch({ "plus.v": emitVerilog(Plus(2)) })("plus.v")];
  const sim = simulate(Plus(1), { engine: icarus.using({ files }) });
  expect(String(sim.explain(sim.io.y))).toBe("y is 2 in cycle 0. It comes from the Verilog in `files`.");
  sim.close();
});
