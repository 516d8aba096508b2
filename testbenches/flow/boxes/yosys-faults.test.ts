import { expect, test } from "vitest";
import { exportNetlist } from "../../../flow/export-design.js";
import { exportProject, icarus } from "../../../flow/index.js";
import { runYosysOn } from "../../../flow/yosys.js";
import { elaborate } from "../../../hdl/backend.js";
import { blackBox, input, output, UInt } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";
import { onFrontEnds } from "../../support/front-ends.js";
import { scratch } from "../../support/scratch.js";
import { Beside } from "./designs.js";

const ports = { a: input(UInt(8)), y: output(UInt(16)) };
const box = (body, { name = "m.v", before = "" } = {}) => {
  const text = `${before}module m (input [7:0] a, output [15:0] y);\n${body}\nendmodule\n`;
  return blackBox("m", ports, { files: [scratch({ [name]: text, "boot.hex": "3c 7e\n" })(name)] });
};

/** What the logic that Yosys reads for synthesis gives for each input, and what it warns of. */
function asYosysReads(module, inputs) {
  const script = ["prep -flatten -top m", "memory", "write_verilog -noattr read.v"];
  const { folder, misreadings } = runYosysOn(exportNetlist(elaborate(module)), script);
  const sim = simulate(module, { engine: icarus.using({ files: [`${folder}/read.v`] }) });
  const outputs = inputs.map((a) => {
    sim.poke(sim.io.a, a);
    return sim.peek(sim.io.y);
  });
  sim.close();
  return { outputs, warned: misreadings.map(({ code, location }) => `${code}:${location.line}`) };
}

const rom = (statements) => `reg [15:0] words [0:3]; integer i; assign y = words[a[1:0]];\n${statements}`;
const fill = "for (i = 0; i < 4; i = i + 1) words[i] = 255;";
const load = '$readmemh("boot.hex", words);';
const wiped = rom(`initial begin ${fill}\n${load} end`);

onFrontEnds(["old", "both"], (test, setUp) => {
  test("a signed value in a part-select, and a constant casez, keep their meaning", () => {
    const module = box(`reg [15:0] word; wire signed [3:0] delta = a[3:0];
      function [1:0] pick(input [1:0] key);
        casez (key) 2'b1?: begin $display("high"); casez (key) 2'b?0: pick = 2; default: pick = 3; endcase end default: pick = 0; endcase
      endfunction
      localparam PICKED = pick(2'b10);
      always @* begin word = PICKED; word[8 * a[4] +: 8] =
        delta; end
      assign y = word;
    endmodule
    module bench; reg [7:0] word; integer i; initial #1 word[i +: 2] = i;`);
    expect(asYosysReads(module, [0x1d])).toEqual({ outputs: [0xfd02], warned: [] });
  });

  test("an interface may be connected by position", () => {
    const before = `interface link; logic [7:0] data; modport sink(input data); endinterface
      module end_point (link.sink bus, output [15:0] y); assign y = bus.data; endmodule\n`;
    const module = box("link bus (); assign bus.data = a; end_point e (bus, y);", { name: "m.sv", before });
    expect(asYosysReads(module, [5])).toEqual({ outputs: [5], warned: setUp === "old" ? ["partly-read:1"] : [] });
  });

  test("a file that is loaded over a fill wins, or there is a warning", () => {
    const { outputs, warned } = asYosysReads(box(wiped), [0, 1, 2]);
    if (setUp === "old") expect(warned).toEqual(["initial-order:4"]);
    else expect({ outputs, warned }).toEqual({ outputs: [0x3c, 0x7e, 255], warned: [] });
  });
});

onFrontEnds(["both"], (test) => {
  test("only one arm of a case gives first values", () => {
    const arms = "case (i) 0: words[i] = 7; 1: words[i] = 8; default: words[i] = 9; endcase";
    const module = box(rom(`initial for (i = 0; i < 4; i = i + 1) ${arms}`), { name: "m.sv" });
    expect(asYosysReads(module, [0, 1, 2]).outputs).toEqual([7, 8, 9]);
  });
});

function warningsOf(module, tool = "yosys") {
  const codes = [];
  exportProject(module, { tool, warn: ({ code }) => codes.push(code) });
  return codes;
}

test.each([
  ["a fill and then a file", wiped, ["initial-order"]],
  ["those in two blocks", rom(`initial ${fill}\ninitial ${load}`), ["initial-order"]],
  ["a fill in a task", rom(`initial begin clear; ${load} end task clear; ${fill} endtask`), ["initial-order"]],
  ["a file and then a patch", rom(`initial begin ${load} words[1] = 0; end`), []],
  ["a fill or a file", rom(`initial if (0) ${fill} else ${load}`), []],
  ["no file to load", rom(`parameter F = ""; initial begin ${fill} if (F != "") $readmemh(F, words); end`), []],
  ["= after <=", "reg [15:0] r; always @* begin r <= 1; r = 2; end assign y = r;", ["mixed-assignments"]],
  ["a module that is not used", `assign y = a; endmodule module other; ${wiped}`, []],
])("a project's warnings for %s", (_, body, codes) => {
  expect(warningsOf(box(body))).toEqual(codes);
});

test("a project tries read_slang for what read_verilog gets wrong, and a vendor's has no warning", () => {
  const { files } = exportProject(box(wiped), { tool: "yosys", warn: () => {} });
  expect(files["synthesis-slang.ys"]).toMatch(/^read_slang .*rtl\/_m\.v/m);
  expect(() => exportProject(box(wiped), { tool: "yosys", strict: true })).toThrow(/wipe/);
  expect(warningsOf(box(wiped), "quartus")).toEqual([]);
});

test("a copy keeps what needs no mend, and macros that another box may set", () => {
  const head = (name) => `module ${name} (input [7:0] a, output reg [7:0] y);`;
  const path = scratch({
    "first.v": `\`define STEP 2\n${head("first")} always @* begin y = 0; y[a[0] +: 2] = a[2:1]; end endmodule\n`,
    "second.v": `\`ifndef STEP\n\`define STEP 1\n\`endif\n${head("second")} always @* begin y = 0; y[a[0] +: 2] = \`STEP; end endmodule\n`,
  });
  const [first, second] = ["first", "second"].map((name) =>
    blackBox(name, { a: input(UInt(8)), y: output(UInt(8)) }, { files: [path(`${name}.v`)] }),
  );
  const { files } = exportProject(Beside({ first, second }), { tool: "yosys" });
  expect(files["rtl/first.v"]).toContain("= a[2:1];");
  expect(files["rtl/second.v"]).toContain("= `STEP;");
});
