import { importVerilog } from "../../../flow/index.js";
import { blackBox, defineModule, input, instance, output, UInt } from "../../../hdl/index.js";
import { scratch } from "../../support/scratch.js";

export const ports = { a: input(UInt(8)), y: output(UInt(8)) };
export const head = (name, parameters = "") => `module ${name} ${parameters} (input [7:0] a, output [7:0] y);`;
export const rom = (name, file, parameters = "") =>
  `${head(name, parameters)}\nreg [7:0] m [0:1];\ninitial $readmemh(${file}, m);\nassign y = m[a[0]];\nendmodule\n`;

/** Each box beside the others, with an output of its own. */
export function Beside(boxes) {
  const outputs = Object.fromEntries(Object.keys(boxes).map((name) => [name, output(UInt(8))]));
  return defineModule("Beside", { a: input(UInt(8)), ...outputs }, (io) => {
    for (const [name, box] of Object.entries(boxes)) {
      const inner = instance(box, { name: `${name}_box` });
      inner.a.set(io.a);
      io[name].set(inner.y);
    }
  });
}

/** Boxes that would read each other's macros, includes, modules and data, with what each gives for an input of 1. */
export function Crowd() {
  const path = scratch({
    "lists/all.f": "+incdir+../shared\n+define+STEP=7\n../one/add.v\n",
    "shared/width.vh": "`define SHIFT 0\n",
    "one/add.v": `\`include "width.vh"\n${head("add")} assign y = (a + \`STEP) << \`SHIFT; endmodule\n`,
    "one/mode.v": `${head("mode")}\n\`ifdef FAST\nassign y = 1;\n\`else\nassign y = 2;\n\`endif\nendmodule\n`,
    "one/rom.v": rom("rom", '"boot.hex"'),
    "one/boot.hex": "10 11\n",
    "two/other.v": `\`include \`CONFIG\n${head("other")}\n\`ifdef STEP\nassign y = 0;\n\`else\nassign y = \`OTHER;\n\`endif\nendmodule\n`,
    "two/width.vh": "`define OTHER 8'd40 + \\\n  `TEXT\n",
    "two/rom.v": rom("rom2", '"boot.hex"'),
    "two/boot.hex": "20 21\n",
    "two/named.v": rom("named", "INIT", '#(parameter INIT = "none.hex")'),
    "my data/first $1.hex": "30 31\n",
    "two/joined.v": rom("joined", '{"../my data/", STEM, ".hex"}', '#(parameter STEM = "none")'),
    "my data/second.hex": "40 41\n",
    "three/twin.v": `${head("mode")} assign y = 3; endmodule\n`,
  });
  const box = (name, file, options = {}) => blackBox(name, ports, { files: [path(file)], ...options });
  const add = (STEP) =>
    importVerilog({ files: [path("one/add.v")], defines: { STEP }, includeFolders: [path("shared")] });
  const boxes = {
    addThree: [add(3), 4],
    listed: [box("add", "lists/all.f"), 8],
    addFive: [add("2 + 3"), 6],
    fast: [box("mode", "one/mode.v", { defines: { FAST: true } }), 1],
    slow: [box("mode", "one/mode.v", { defines: { FAST: false } }), 2],
    twin: [box("mode", "three/twin.v", { defines: {} }), 3],
    other: [box("other", "two/other.v", { defines: { CONFIG: '"width.vh"', TEXT: '("$[;# }" != 0)' } }), 41],
    firstRom: [box("rom", "one/rom.v"), 0x11],
    secondRom: [box("rom2", "two/rom.v"), 0x21],
    named: [box("named", "two/named.v", { parameters: { INIT: "../my data/first $1.hex" } }), 0x31],
    joined: [
      box("joined", "two/joined.v", {
        parameters: { STEM: "second" },
        dataFiles: { "../my data/second.hex": path("my data/second.hex") },
      }),
      0x41,
    ],
  };
  const each = (index) => Object.fromEntries(Object.entries(boxes).map(([name, pair]) => [name, pair[index]]));
  return { module: Beside(each(0)), expected: each(1), path };
}

export function outputsOf(sim, names) {
  sim.poke(sim.io.a, 1);
  const values = Object.fromEntries(names.map((name) => [name, Number(sim.peek(sim.io[name]))]));
  sim.close();
  return values;
}

export const arraysText = `package kinds;
  typedef enum logic [1:0] {A, B, C, D} kind;
  typedef struct packed { logic [3:0] n; kind k; } pair;
endpackage
module arrays import kinds::*; #(parameter int N = 1) (
  input logic [3:0] up [N], offset, input kind k, input pair down [N-1:0], output logic [3:0] grid [2][N]
);
  always_comb for (int i = 0; i < N; i++) begin
    grid[0][i] = up[i] + 4'(i) + offset;
    grid[1][i] = down[i].n + (down[i].k == k ? 4'd8 : 4'd0) + 4'(i);
  end
endmodule
`;

/** Its ports are an enum, an array of structs and arrays of either direction. With inputs of 1, it gives `expected`. */
export function Arrays() {
  const path = scratch({ "arrays.sv": arraysText });
  const Inner = importVerilog({ files: [path("arrays.sv")], parameters: { N: 2 } });
  const module = defineModule("Arrays", { a: input(UInt(8)), y: output(UInt(16)) }, (io) => {
    const inner = instance(Inner);
    inner.up.set(0x25);
    inner.offset.set(io.a.resize(4));
    inner.k.set(2);
    inner.down.set(0b0011_10_0110_01);
    io.y.set(inner.grid);
  });
  return { module, expected: { y: 0x376c } };
}
