import { rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { reviewBlackBoxes } from "../../../flow/boxes/review.js";
import { exportProject, icebreaker, prove, synthesize } from "../../../flow/index.js";
import { preprocess } from "../../../flow/sources/preprocess.js";
import { runTool } from "../../../flow/tools.js";
import { elaborate } from "../../../hdl/backend.js";
import { assert, Bool, blackBox, defineModule, input, instance, output, UInt } from "../../../hdl/index.js";
import { hashOfNetlist } from "../../../lab/sweep/fingerprints.js";
import { onFrontEnds } from "../../support/front-ends.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { arraysText, Beside, Crowd, head, ports, rom } from "./designs.js";

needs("iverilog", "yosys")("a project holds all that its boxes need, and asks no option of a tool", () => {
  const { module, expected, path } = Crowd();
  const { files } = exportProject(module, { tool: "vivado" });
  rmSync(path(), { recursive: true });
  const names = Object.keys(expected);
  const bench = `module bench; Beside dut (.a(8'd1));
    initial #1 $display("${names.map(() => "%0d").join(" ")}", ${names.map((name) => `dut.${name}`)}); endmodule\n`;
  const cwd = scratch({ ...files, "rtl/bench.v": bench })("rtl");
  const sources = Array.from(files["vivado.tcl"].matchAll(/^read_verilog.* rtl\/(.+)/gm), ([, file]) => file);
  // Vivado chooses its own order.
  runTool("iverilog", ["-o", "bench.vvp", "-s", "bench", "bench.v", ...sources.toReversed()], { cwd });
  expect(runTool("vvp", ["bench.vvp"], { cwd }).stdout.trim()).toBe(Object.values(expected).join(" "));
});

test("a data file's path gives way to its copy's name, and two files of one name both come along", () => {
  const path = scratch({
    "named.v": rom("named", "INIT", '#(parameter INIT = "")'),
    "data/boot.hex": "1 2\n",
    "a/a.v": rom("a", '"rom.hex"'),
    "a/rom.hex": "3 4\n",
    "b/b.v": rom("b", '"rom.hex"'),
    "b/rom.hex": "5 6\n",
  });
  const named = blackBox("named", ports, { files: [path("named.v")], parameters: { INIT: path("data/boot.hex") } });
  const pair = blackBox("a", ports, { files: [path("a/a.v"), path("b/b.v")] });
  const { files } = exportProject(Beside({ named, pair }), { tool: "quartus" });
  expect(Object.values(files).join()).not.toContain(path());
  const loadedBy = (file) => files[`rtl/${/"(\w+\.hex)"/.exec(files[`rtl/${file}`])[1]}`];
  expect(["Beside.v", "a.v", "b.v"].map(loadedBy)).toEqual(["1 2\n", "3 4\n", "5 6\n"]);
});

test("a box's SYNTHESIS ends with its file, unless the tool has it too", () => {
  const path = scratch({ "box.v": `${head("box")}\n\`ifdef SYNTHESIS\nassign y = 1;\n\`endif\nendmodule\n` });
  const box = blackBox("box", ports, { files: [path("box.v")], defines: { SYNTHESIS: true } });
  const text = exportProject(Beside({ box }), { tool: "fusesoc" }).files["rtl/box.v"];
  const { tokens } = preprocessAfter(text, {});
  expect(tokens.map((token) => token.text).join(" ")).toMatch(/assign y = 1 ; endmodule$/);
  expect(preprocessAfter(text, { SYNTHESIS: "1" }).tokens.at(-1).text).toBe("still");
});

function preprocessAfter(text, defines) {
  const path = scratch({ "box.v": text, "next.v": "`ifdef SYNTHESIS\nstill\n`endif\n" });
  return preprocess({ files: [path("box.v"), path("next.v")], defines, includeFolders: [] });
}

test("only Yosys's copy loses prints and assertions, and every line keeps its number", () => {
  const text = `${head("box", "#(parameter W = 1)")}
    always @* if (a == 1) $display("%d",
      a); else assert (a != 2) else $fatal; // kept
    initial if (W < 1) $finish;
    assign y = a; endmodule
    module bench; initial #5 $finish; endmodule\n`;
  const top = Beside({ box: blackBox("box", ports, { files: [scratch({ "box.sv": text })("box.sv")] }) });
  expect(exportProject(top, { tool: "vivado" }).files["rtl/box.sv"]).toBe(text);
  const lines = exportProject(top, { tool: "yosys" }).files["rtl/box.sv"].split("\n");
  expect(lines.slice(1, 6).map((line) => line.trim().replace(/ +/g, " "))).toEqual([
    "always @* if (a == 1) begin end",
    "else begin end // kept",
    "initial if (W < 1) $finish;",
    "assign y = a; endmodule",
    "",
  ]);
});

test("a sweep's key follows macros, a file that a macro includes, and one that a parameter names", () => {
  const path = scratch({
    "box.v": `\`include \`CONFIG\n${rom("box", "INIT", '#(parameter INIT = "")')}`,
    "config.vh": "// one",
    "boot.hex": "1 2",
  });
  const keyOf = (more = {}) => {
    const options = { defines: { CONFIG: '"config.vh"', ...more }, parameters: { INIT: "boot.hex" } };
    return hashOfNetlist(elaborate(Beside({ y: blackBox("box", ports, { files: [path("box.v")], ...options }) })));
  };
  const keys = [keyOf(), keyOf({ FAST: true })];
  for (const file of ["config.vh", "boot.hex"]) {
    writeFileSync(path(file), "// two");
    keys.push(keyOf());
  }
  expect(new Set(keys).size).toBe(4);
});

test("Verilog that is emitted alone warns where the boxes' own files would not fit it", () => {
  const path = scratch({ "add.v": `${head("add")} assign y = a + \`STEP; endmodule\n`, "arrays.sv": arraysText });
  const add = (STEP) => blackBox("add", ports, { files: [path("add.v")], defines: { STEP } });
  expect(reviewBlackBoxes(elaborate(Beside({ p: add(1), q: add(1) })))).toEqual([]);
  expect(reviewBlackBoxes(elaborate(Beside({ p: add(1), q: add(2) })))).toEqual([
    expect.stringContaining("add.v, but differ in the macro STEP"),
  ]);
  const arrays = blackBox("arrays", { up: input(UInt(4)) }, { files: [path("arrays.sv")] });
  expect(reviewBlackBoxes(elaborate(arrays))).toEqual([expect.stringContaining("arrays.up is an unpacked array")]);
});

needs("iverilog")("a box that is itself the top keeps its parameters", () => {
  const text = `${head("box", "#(parameter [7:0] N = 1, M = 2)")} initial $display("%0d %0d", N, M); endmodule\n`;
  const box = blackBox("box", ports, { files: [scratch({ "own.v": text })("own.v")], parameters: { N: 259 } });
  const cwd = scratch(exportProject(box, { tool: "vivado" }).files)("rtl");
  runTool("iverilog", ["-o", "box.vvp", "own.v"], { cwd });
  expect(runTool("vvp", ["box.vvp"], { cwd }).stdout).toBe("3 2\n");
});

test("assertions and names that look like SystemVerilog do not make plain Verilog need read_slang", () => {
  const scriptsFor = (body) => {
    const files = [scratch({ "box.v": `${head("box")}\n${body}\nendmodule\n` })("box.v")];
    const project = exportProject(Beside({ y: blackBox("box", ports, { files }) }), { tool: "yosys" });
    return Object.keys(project.files).filter((name) => name.endsWith(".ys")).length;
  };
  expect(scriptsFor("arbiter priority (.a(a));")).toBe(1);
  expect(scriptsFor("`ifdef FORMAL\nlogic seen;\n`endif\nalways @* assert (a != 1);")).toBe(1);
  expect(scriptsFor("logic [1:0] seen;")).toBe(2);
});

test("a port of an unpacked type is refused at its line", () => {
  const text = "typedef logic [3:0] two [2];\nmodule box (input two a, output logic [7:0] y); endmodule\n";
  const box = blackBox("box", ports, { files: [scratch({ "box.sv": text })("box.sv")] });
  expect(() => exportProject(Beside({ box }), { tool: "vivado" })).toThrow("box.sv:2: The port a is unpacked");
});

const counter = `package limits; typedef struct packed { logic [3:0] count; } state; endpackage
module counter import limits::*; #(parameter int LAST = 3) (input logic clk, rst_n, output logic [3:0] q, output logic loose);
  state now;
  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) now <= '{count: 1};
    else begin now.count <= now.count == LAST ? 0 : now.count + 1; assume (now.count < 2); end
  assign q = now.count;
  assign loose = q == 2 ? 1'bx : 1'b0;
endmodule\n`;

function Counted(holds) {
  const files = [scratch({ "counter.sv": counter })("counter.sv")];
  const outputs = { q: output(UInt(4)), loose: output(Bool) };
  const options = { files, parameters: { LAST: 5 }, clock: "clk", reset: "rst_n", resetKind: "async", activeLow: true };
  const Counter = blackBox("counter", outputs, options);
  return defineModule("Counted", outputs, (io) => {
    const inner = instance(Counter);
    io.q.set(inner.q);
    io.loose.set(inner.loose);
    assert(holds(inner));
  });
}

onFrontEnds(["both"], () => {
  needs("z3")("a proof sees SystemVerilog with its parameters and its unknowns, and without its assumptions", () => {
    const statusOf = (holds) => prove(Counted(holds), { depth: 8 }).status;
    expect(statusOf(({ q }) => q.le(5))).toBe("proved");
    expect(statusOf(({ q }) => q.le(4))).toBe("failed");
    expect(statusOf(({ loose }) => loose.not())).toBe("failed");
  });
});

onFrontEnds(["old"], (test) => {
  test("a Yosys that cannot read the SystemVerilog names the line, and what to install", () => {
    const failing = () =>
      synthesize(
        Counted(({ q }) => q.le(5)),
        { route: false },
      );
    expect(failing).toThrow(/\/counter\.sv:2.*conda-forge yosys/s);
  });
});

test("boxes clash over the data of a file that they share, and over a macro that one leaves behind", () => {
  const path = scratch({
    "rtl/shared.v": rom("shared", '"rom.hex"'),
    "one/rom.hex": "1 2\n",
    "two/rom.hex": "3 4\n",
    "sets.v": `\`define FAST\n${head("sets")} endmodule\n`,
    "asks.v": `${head("asks")}\n\`ifdef FAST\n\`endif\nendmodule\n`,
  });
  const box = (name, file, options) => blackBox(name, ports, { files: [path(file)], defines: {}, ...options });
  const [p, q] = ["one", "two"].map((folder) => box("shared", "rtl/shared.v", { includeFolders: [path(folder)] }));
  const review = (boxes) => reviewBlackBoxes(elaborate(Beside(boxes))).join();
  expect(review({ p, q })).toContain("load different files as rom.hex");
  expect(review({ p: box("sets", "sets.v"), q: box("asks", "asks.v") })).toContain("their own use for the macro FAST");
});

test("a name that would end a command of Yosys's is refused", () => {
  const path = scratch({ "odd.sv": `${head("odd")} endmodule\n` });
  const odd = blackBox("odd", ports, { files: [path("odd.sv")], parameters: { "P;": 1 } });
  expect(() =>
    exportProject(Beside({ odd }), { tool: "yosys", board: icebreaker, pins: { a: "pmod1a", odd: "pmod1b" } }),
  ).toThrow("ends in a semicolon");
});

test("a print that names a net through a macro leaves nothing behind in Yosys's copy", () => {
  const body = "wire net_8;\nalways @(posedge a[0]) $display(net_`N, `N);";
  const path = scratch({ "glued.v": `\`define N 8\n${head("glued")}\n${body}\nendmodule\n` });
  const glued = blackBox("glued", ports, { files: [path("glued.v")], defines: {} });
  const pins = { a: "pmod1a", glued: "pmod1b" };
  const { files } = exportProject(Beside({ glued }), { tool: "yosys", board: icebreaker, pins });
  expect(files["rtl/glued.v"]).toMatch(/always @\(posedge a\[0\]\)\s*(;|begin end)\s*endmodule/);
});
