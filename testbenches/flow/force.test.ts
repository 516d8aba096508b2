import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Bool, blackBox, defineModule, emitVerilog, input, instance, output, reg, UInt, when, wire } from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const test = needs("iverilog");

const Mixer = defineModule("Mixer", { a: input(UInt(8)), load: input(Bool), y: output(UInt(8)) }, (io) => {
  const [held, total] = [reg(UInt(8), { init: 3 }), reg(UInt(8), { init: 0 })];
  const blend = wire(UInt(8));
  blend.set(io.a.xor(held));
  const sum = total.add(blend);
  const odd = sum.bit(0);
  when(io.load, () => held.set(sum));
  when(odd, () => total.set(sum));
  io.y.set(total.sub(held));
});

const byHand = `
  reg clock = 0, reset = 0, driven_load = 0;
  reg [7:0] driven_a = 0, held = 3, total = 0;
  wire [7:0] a = driven_a + 8'd0;
  wire load = driven_load ^ 1'b0;
  wire [7:0] blend = a ^ held;
  wire [7:0] sum = total + blend;
  wire odd = ^sum[0];
  wire [7:0] y = total - held;
  always @(posedge clock) begin
    if (reset) held <= 3; else if (load) held <= sum;
    if (reset) total <= 0; else if (odd) total <= sum;
  end`;

const widths = { a: 8, load: 1, held: 8, total: 8, blend: 8, sum: 8, odd: 1, y: 8 };
const names = Object.keys(widths);

test("force and release do what Verilog's do, on the built-in simulator and through Icarus", () => {
  const random = seededRandom(14);
  const actions = Array.from({ length: 600 }, () => {
    const kind = random.pick([
      "force",
      "release",
      "release",
      "release",
      "poke",
      "poke",
      "step",
      "step",
      "step",
      "reset",
    ]);
    const name = random.pick(kind === "poke" ? ["a", "load", "held", "total"] : names);
    return { kind, name, value: random.below(2 ** widths[name]) };
  });
  const statements = actions.map(({ kind, name, value }) => {
    const statement = {
      force: `force ${name} = ${value};`,
      release: `release ${name};`,
      poke: `${name === "a" || name === "load" ? "driven_" : ""}${name} = ${value};`,
      step: "clock = 1; #1 clock = 0;",
      reset: "reset = 1; #1 clock = 1; #1 clock = 0; reset = 0;",
    }[kind];
    return `${statement} #1 $display("${names.map(() => "%0d").join(" ")}", ${names.join(", ")});`;
  });
  const path = scratch({
    "bench.v": `module Bench;${byHand}\ninitial begin #1\n${statements.join("\n")}\nend endmodule`,
  });
  execFileSync("iverilog", ["-o", path("bench.vvp"), path("bench.v")]);
  const expected = execFileSync("vvp", [path("bench.vvp")], { encoding: "utf8" })
    .trim()
    .split("\n");
  expect(new Set(expected).size).toBeGreaterThan(200);

  for (const options of [{}, { optimize: false }, { engine: icarus }]) {
    const sim = simulate(Mixer, options);
    const lines = actions.map(({ kind, name, value }) => {
      if (kind === "step" || kind === "reset") sim[kind]();
      else sim[kind](sim.signal(name), value);
      return names.map((each) => Number(sim.peek(sim.signal(each)))).join(" ");
    });
    sim.close();
    expect(lines).toEqual(expected);
  }
});

test("a black box keeps its state, and says nothing twice, when something is first forced", () => {
  const text = `module Sum (input clock, input [7:0] a, output reg [7:0] y = 0);
    always @(posedge clock) begin y <= y + a; if (y == 3) $display("three"); end
  endmodule`;
  const ports = { a: input(UInt(8)), y: output(UInt(8)) };
  const Sum = blackBox("Sum", ports, { clock: "clock", files: [scratch({ "sum.v": text })("sum.v")] });
  const Outer = defineModule("Outer", ports, (io) => {
    const sum = instance(Sum);
    const step = io.a.add(1);
    sum.a.set(step);
    io.y.set(sum.y);
  });
  const lines = [];
  const sim = simulate(Outer, { engine: icarus, print: (line) => lines.push(line) });
  for (let cycle = 0; cycle < 1000; cycle++) sim.step();
  sim.force(sim.signal("step"), 10);
  sim.step();
  sim.expect(sim.io.y, 1010 % 256);
  sim.close();
  expect(lines).toEqual(["three", "three", "three", "three"]);
});

test("in Verilog from elsewhere, only an input can be forced", () => {
  const files = [scratch({ "mixer.v": emitVerilog(Mixer) })("mixer.v")];
  const sim = simulate(Mixer, { engine: icarus.using({ files }) });
  sim.force(sim.io.a, 4);
  sim.step();
  sim.expect(sim.io.y, 4);
  expect(() => sim.force(sim.io.y, 0)).toThrow("y cannot be forced, since this engine cannot change the design");
  sim.close();
});

test("a named value with unknown bits is x in a VCD, and fails only a peek", () => {
  const path = scratch({ "blank.v": "module Blank (output reg [7:0] y); endmodule" });
  const Blank = blackBox("Blank", { y: output(UInt(8)) }, { files: [path("blank.v")] });
  const Masked = defineModule("Masked", { load: input(Bool), y: output(UInt(8)) }, (io) => {
    const raised = instance(Blank).y.add(1);
    const held = reg(UInt(8), { init: 3 });
    when(io.load, () => held.set(raised));
    io.y.set(held);
  });
  const sim = simulate(Masked, { engine: icarus, vcd: path("run.vcd") });
  sim.step(2);
  expect(() => sim.peek(sim.signal("raised"))).toThrow("raised is xxxxxxxx in icarus");
  sim.close();
  const text = readFileSync(path("run.vcd"), "utf8");
  expect(text).toContain(`bx ${/(\S+) raised/.exec(text)[1]}\n`);
});

test("thousands of named values join the Verilog only when one is asked for, and the state is kept", () => {
  const Many = defineModule("Many", { count: output(UInt(16)) }, (io) => {
    const count = reg(UInt(16), { init: 0 });
    const sums = Array.from({ length: 2100 }, (_, index) => count.add(index));
    count.set(sums[1]);
    io.count.set(count);
  });
  let machine: ReturnType<typeof icarus.start>;
  const sim = simulate(Many, { engine: { name: "spy", start: (...given) => (machine = icarus.start(...given)) } });
  sim.step(5);
  expect(machine.hides(2000)).toBe(true);
  sim.expect(sim.signal("sums[2000]"), 2005);
  expect(machine.hides(2000)).toBe(false);
  sim.close();
});
