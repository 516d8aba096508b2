import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { icarus, importVerilog } from "../../../flow/index.js";
import { blackBox } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { Beside, Crowd, head, outputsOf, ports, rom } from "./designs.js";

const test = needs("iverilog", "yosys");
const run = (boxes, engine = icarus) => outputsOf(simulate(Beside(boxes), { engine }), Object.keys(boxes));

test("each box has its own macros, includes, modules and data on Icarus", () => {
  const { module, expected, path } = Crowd();
  const outputs = () => outputsOf(simulate(module, { engine: icarus }), Object.keys(expected));
  expect(outputs()).toEqual(expected);
  writeFileSync(path("my data/first $1.hex"), "50 51\n");
  expect(outputs()).toEqual({ ...expected, named: 0x51 });
});

test("a data file loads by a name that its parameter pads", () => {
  const path = scratch({ "rom.v": rom("rom", "INIT", '#(parameter [8*200-1:0] INIT = "")'), "boot.hex": "7 8\n" });
  const options = { files: [path("rom.v")], parameters: { INIT: path("boot.hex") }, defines: {} };
  expect(run({ y: blackBox("rom", ports, options) })).toEqual({ y: 8 });
});

test("an import gives the same on Icarus as built in, whatever its data and its neighbour's SYNTHESIS", () => {
  const choice = (name) =>
    `${head(name)}\n\`ifdef SYNTHESIS\nassign y = 1;\n\`else\nassign y = 2;\n\`endif\nendmodule\n`;
  const path = scratch({
    "p.v": choice("p"),
    "q.v": choice("q"),
    "rom.v": rom("rom", "INIT", '#(parameter INIT = "")'),
  });
  const imported = (file, options) => importVerilog({ files: [path(file)], warn: () => {}, ...options });
  for (const word of [0x11, 0x22]) {
    writeFileSync(path("boot.hex"), `0 ${word.toString(16)}\n`);
    const boxes = {
      p: imported("p.v", { defines: { SYNTHESIS: true } }),
      q: imported("q.v"),
      r: imported("rom.v", { parameters: { INIT: "boot.hex" } }),
    };
    const expected = { p: 1, q: 2, r: word };
    expect([outputsOf(simulate(Beside(boxes)), ["p", "q", "r"]), run(boxes)]).toEqual([expected, expected]);
  }
});

test("a file that only the simulator's own arguments lead to is followed when it changes", () => {
  const path = scratch({ "box.v": `\`include \`WHERE\n${head("box")} assign y = \`VALUE; endmodule\n` });
  const library = scratch();
  const engine = icarus.using({ args: ['-DWHERE="value.vh"', `-I${library()}`] });
  for (const value of [5, 6, 5]) {
    writeFileSync(library("value.vh"), `\`define VALUE ${value}\n`);
    expect(run({ y: blackBox("box", ports, { files: [path("box.v")] }) }, engine)).toEqual({ y: value });
  }
});

test("hand-written boxes with no macros of their own still share those of their files", () => {
  const path = scratch({
    "first.v": `\`define VALUE 9\n${head("first")} assign y = a; endmodule\n`,
    "second.v": `${head("second")} assign y = \`VALUE; endmodule\n`,
  });
  const box = (name) => blackBox(name, ports, { files: [path(`${name}.v`)] });
  expect(run({ p: box("first"), q: box("second") })).toEqual({ p: 1, q: 9 });
});

test("a delay passes whatever its timescale, and old Verilog runs beside SystemVerilog", () => {
  const path = scratch({
    "slow.v": `\`timescale 1ms/1us\n${head("slow")} wire [7:0] bit = a; assign #1 y = bit + 1; endmodule\n`,
    "bare.v": `\`resetall\n${head("bare")} logic [7:0] n; assign n = a + 2; assign #1 y = n; endmodule\n`,
  });
  const box = (name) => blackBox(name, ports, { files: [path(`${name}.v`)], defines: {} });
  expect(run({ p: box("slow"), q: box("bare") })).toEqual({ p: 2, q: 3 });
});

test("a failure names the user's file, and the engine that reads more SystemVerilog", () => {
  const path = scratch({ "rom.sv": rom("rom", '"boot.hex"').replace("assign", "nonsense here"), "boot.hex": "1 2\n" });
  const failing = () => run({ y: blackBox("rom", ports, { files: [path("rom.sv")] }) });
  expect(failing).toThrow(`${path("rom.sv")}:4`);
  expect(failing).toThrow("use the verilator engine");
});

test("Icarus's own warnings name the user's file, and not its copy", () => {
  const path = scratch({
    "short.v":
      'module short (input a, output [7:0] y); reg [7:0] m [0:1]; initial $readmemh("one.hex", m); assign y = m[0]; endmodule',
    "one.hex": "7\n",
  });
  const printed = [];
  const sim = simulate(importVerilog({ files: [path("short.v")] }), {
    engine: icarus,
    print: (text) => printed.push(text),
  });
  sim.expect(sim.io.y, 7);
  sim.close();
  expect(printed.join("")).toContain(`${path("short.v")}:1: $readmemh`);
});
