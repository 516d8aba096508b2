import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Bool, connect, defineModule, Enum, emitVerilog, input, instance, output, UInt } from "ferrite-hdl";
import { icarus, importVerilog } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect } from "vitest";
import { Store } from "../sim/designs.js";
import { ferrite } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";
import { lockstep } from "./lockstep.js";

const test = needs("yosys", "iverilog");
const source = (name) => fileURLToPath(new URL(`verilog/${name}.v`, import.meta.url));
const fromText = (text, options = {}) => importVerilog({ files: [scratch({ "m.v": text })("m.v")], ...options });

describe("agrees with Icarus", () => {
  for (const [A, B, Y] of [
    [8, 5, 11],
    [4, 9, 3],
    [1, 2, 1],
    [33, 31, 64],
    [70, 12, 100],
  ]) {
    test(`operators of ${A} and ${B} bits into ${Y}`, () => {
      lockstep(importVerilog({ files: [source("operators")], parameters: { A, B, Y } }), icarus, 300);
    });
  }

  test("case statements, and a word that feeds itself", () => {
    lockstep(importVerilog({ files: [source("choices")] }), icarus, 300);
  });

  test("memories, asynchronous resets and hierarchy", () => {
    lockstep(importVerilog({ files: [source("storage")], parameters: { START: 200, MODE: "down" } }), icarus, 500);
  });

  test("two clocks", () => {
    lockstep(importVerilog({ files: [source("crossing")] }), icarus, 300, { clocks: { fast: 10, slow: 25 } });
  });

  test("Ferrite's own Verilog", () => {
    lockstep(fromText(emitVerilog(Store)), icarus, 300);
  });

  test("as an instance, which is emitted as one of the user's module", () => {
    const Counter = importVerilog({ files: [source("storage")], top: "counter", parameters: { START: 3 } });
    const Outer = defineModule("Outer", { enable: input(Bool), value: output(UInt(8)) }, (io) => {
      const counter = instance(Counter);
      connect(counter.enable, io.enable);
      connect(io.value, counter.value);
    });
    expect(emitVerilog(Outer)).toMatch(
      /counter #\(\s+\.START\(3\)\s+\) \w+ \(\s+\.clk\(clock\),\s+\.rst_n\([~!]reset\)/,
    );
    expect(emitVerilog(Outer)).not.toContain("module counter");
    lockstep(Outer, icarus, 200);
  });
});

test("a test reaches registers, wires and memories by their Verilog names", () => {
  const sim = simulate(importVerilog({ files: [source("storage")] }));
  sim.expect(sim.io.count, 5);
  sim.poke(sim.signal("main.total"), 40);
  sim.expect(sim.signal("main.value"), 40);
  sim.expect(sim.signal("side[1].seen"), 9);
  sim.memory("ram").write(2, 0x11223344);
  sim.poke(sim.io, { address: 2, strobe: 4, data: 0xaabbccdd });
  sim.step();
  expect(sim.memory("ram").read(2)).toBe(0x11bb3344);
  sim.poke(sim.io.rst_n, false);
  sim.expect(sim.io.count, 5);
});

test("the clock and reset are implicit, unless told otherwise", () => {
  const text = (reset) =>
    `module m (input c, ${reset}, output reg [1:0] q); always @(posedge c) q <= ${reset} ? 1 : 2; endmodule`;
  const afterReset = (reset, options = {}) => {
    const sim = simulate(fromText(text(reset), options));
    return [Object.keys(sim.io).join(), sim.peek(sim.io.q)];
  };
  expect(afterReset("rst")).toEqual(["q", 1]);
  expect(afterReset("aresetn")).toEqual(["q", 2]);
  expect(afterReset("aresetn", { activeLow: false })).toEqual(["q", 1]);
  expect(afterReset("wipe")).toEqual(["wipe,q", 0]);
  expect(afterReset("wipe", { reset: "wipe", activeLow: true })).toEqual(["q", 2]);
  expect(afterReset("rst", { reset: false, clock: false })).toEqual(["c,rst,q", 0]);
  expect(() => afterReset("rst", { reset: "q" })).toThrow('"q" cannot be the reset of m. It can be: rst.');
});

test("includes and $readmemh work from a folder with a space, and an edit is seen", () => {
  const path = scratch({
    "my rtl/rom.v":
      '\uFEFF`include "size.vh"\r\nmodule rom (input [1:0] a, output [`TOP:0] y);\r\nreg [7:0] m [0:3];\r\ninitial $readmemh("rom.hex", m);\r\nassign y = m[a];\r\nendmodule\r\n',
    "my rtl/size.vh": "`define TOP 7\n",
  });
  for (const word of [0x12, 0x34]) {
    writeFileSync(path("my rtl/rom.hex"), `${word.toString(16)} 1 2 3\n`);
    const sim = simulate(importVerilog({ files: [path("my rtl/rom.v")] }));
    sim.expect(sim.io.y, word);
  }
});

describe("refuses, by name and line,", () => {
  const refused = (what, body, message) =>
    test(what, () => {
      expect(() => fromText(`module m (input clk, a, b, output reg q, output y);\n${body}\nendmodule\n`)).toThrow(
        message,
      );
    });
  refused("a loop", "assign y = ~(y & a);", /m.v:2: .* depends on itself/);
  refused("two drivers", "assign y = a & b; assign y = a | clk;", "m.v:2: y has more than one driver.");
  refused("a register on two clocks", "always @(posedge clk) q <= a; always @(negedge a) q <= b;", "m.v:2: q has more");
  refused("a missing module", "other inner (a, y);", /other.*Add the file that defines it/);
  refused("a syntax error", "assign y = ;", /m.v:2: Yosys cannot read this Verilog: syntax error/);

  test("a loop in a file with a byte order mark", () => {
    const text = "\uFEFFmodule m (input a, output q);\nassign q = ~(q & a);\nendmodule";
    expect(() => fromText(text)).toThrow(/m.v:2: .* depends on itself/);
  });
});

test("refuses a wrong file, top, parameter or port", () => {
  const files = [source("storage")];
  expect(() => importVerilog({ files: ["absent.v"] })).toThrow("absent.v cannot be read: there is no such file.");
  expect(() => importVerilog({ files, top: "nothing" })).toThrow("The modules there are: counter, storage.");
  expect(() => importVerilog({ files, parameters: { SIZE: 1 } })).toThrow("storage has no parameter SIZE.");
  expect(() => importVerilog({ files, top: "a; shell" })).toThrow('"a; shell" is not a plain Verilog name.');
  expect(() => fromText("module a; endmodule module b; endmodule")).toThrow("Any of a, b could be the top module.");
  expect(() => importVerilog({ files, top: "counter", ports: { value: output(UInt(7)), more: input(Bool) } })).toThrow(
    /enable is missing. It is input\(Bool\).\n {2}value is declared as output\(UInt\(7\)\), but is output\(UInt\(8\)\).\n {2}more is not/,
  );
});

test("declared ports may give bits another type", () => {
  const Mode = Enum("off", "on");
  const sim = simulate(
    fromText("module m (input a, output y); assign y = !a; endmodule", { ports: { a: input(Mode), y: output(Mode) } }),
  );
  sim.poke(sim.io.a, "on");
  sim.expect(sim.io.y, "off");
});

test("ferrite import writes a wrapper that runs, and spares the user's own file", async () => {
  const path = scratch({ "my rtl/storage.v": readFileSync(source("storage"), "utf8"), "mine.ts": "// Mine" });
  const words = ["import", "my rtl/storage.v", "--top", "counter", "--param", "START=9"];
  expect(ferrite(words, { cwd: path() })).toMatchObject({
    status: 0,
    stdout: "Wrote my rtl/counter.ts, which exports counter.\n",
  });
  expect(ferrite([...words, "--out", "mine.ts"], { cwd: path() })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  expect(readFileSync(path("my rtl/counter.ts"), "utf8")).toContain("value: output(UInt(8))");
  const sim = simulate((await import(path("my rtl/counter.ts"))).counter);
  sim.poke(sim.io.enable, true);
  sim.step(2);
  sim.expect(sim.io.value, 11);
});
