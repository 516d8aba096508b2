import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { wrapVerilog } from "ferrite-hdl/flow";
import { loadDesign } from "ferrite-hdl/lab";
import { simulate } from "ferrite-hdl/sim";
import { expect, test, vi } from "vitest";
import { ferrite } from "../../support/command.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";

const project = {
  "first.v": "`define FIRST 1",
  "lists/all.f": "+define+LISTED=2 rtl/delete.v",
  "lists/first.txt": "first.v",
  "one/a.vh": "`define ONE 4",
  "two/b.vh": "`define TWO 8",
  "rtl/delete.v": `\`include "a.vh"
    \`include "b.vh"
    module delete (input open, output [7:0] y, output reg held);
      assign y = \`FIRST + \`LISTED + \`ONE + \`TWO + \`A + \`B + \`C + \`D;
      always @* if (open) held = y[0];
    endmodule`,
};
const settings = ["-DA=16", "+define+B=8'd32+C", "--define", "D=64", "-Ione", "+incdir+two"];

needs("yosys")("the wrapper keeps a simulator's words and its lists, and runs from another folder", async () => {
  const path = scratch(project);
  const words = ["import", "-f", "lists/first.txt", "lists/all.f", ...settings, "--no-checks", "--json"];
  const { stdout, stderr } = ferrite([...words, "--out", "out/top.ts"], { cwd: path() });
  expect(JSON.parse(stdout)).toMatchObject({ export: "delete", warnings: [{ code: "accidental-latch" }] });
  expect(stderr.match(/^warning:/gm)).toHaveLength(1);
  expect(readFileSync(path("out/top.ts"), "utf8")).toMatch(/"-f",\n.*first\.txt.*\n.*all\.f[\s\S]*checks: false/);
  const printed = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const sim = simulate((await import(path("out/top.ts"))).delete);
  printed.mockRestore();
  sim.expect(sim.io.y, 128);
});

needs("yosys")("a list that only the working folder explains is written out, and --strict is kept", () => {
  const path = scratch({ "lists/all.f": "m.v", "work/m.v": "module m (output y); assign y = 1; endmodule" });
  expect(ferrite(["import", "../lists/all.f", "--strict"], { cwd: path("work") }).status).toBe(0);
  expect(readFileSync(path("lists/m.ts"), "utf8")).toMatch(/"\.\/\.\.\/work\/m\.v"[\s\S]*strict: true/);
});

needs("yosys").each([
  ["beside its list", "soc/all.f", ""],
  ["from the working folder", "rtl/m.v", "soc"],
])("a wrapper finds a data file that is named %s, wherever it runs", async (_, source, folder) => {
  const path = scratch({
    "soc/all.f": "rtl/m.v",
    "soc/fw/boot.hex": "11 22",
    "soc/rtl/m.v": `module m (input a, output [7:0] y);
      reg [7:0] words [0:1]; initial $readmemh("fw/boot.hex", words); assign y = words[a]; endmodule`,
  });
  const elsewhere = process.cwd();
  process.chdir(path(folder));
  try {
    writeFileSync(path("m.ts"), wrapVerilog({ files: [source] }, path("m.ts")).text);
  } finally {
    process.chdir(elsewhere);
  }
  const sim = simulate((await import(path("m.ts"))).m);
  sim.expect(sim.io.y, 0x11);
});

test("a file of the wrong kind gets the way out", async () => {
  const path = scratch({ "m.vhd": "entity m is end;", "all.f": "rtl/*.v" });
  expect(() => wrapVerilog({ files: [path("m.vhd")] })).toThrow(/m.vhd is VHDL/);
  expect(() => wrapVerilog({ files: [path("all.f")] })).toThrow(/all.f:1.*cannot hold a pattern/);
  await expect(loadDesign("uart.sv")).rejects.toThrow("Give it to `ferrite import`");
});

needs("yosys", "iverilog")("--check exits with 1 at a difference, and writes nothing", () => {
  const text =
    "module m (input a, output y);\n`ifdef __ICARUS__\nassign y = `Y;\n`else\nassign y = !a;\n`endif\nendmodule";
  const path = scratch({ "m.v": text });
  const check = (value) => ferrite(["import", "m.v", "--check", "--cycles", "20", `-DY=${value}`], { cwd: path() });
  expect(check("~a")).toMatchObject({ status: 0, stdout: expect.stringContaining("m agrees with Icarus for 20") });
  expect(check("a")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/cycle 0: y is 1'h1 in the model, but 1'h0 in Icarus.\n.*m.v:5/),
  });
  expect(existsSync(path("m.ts"))).toBe(false);
});

test("a setting of --check needs it", () => {
  const { status, stderr } = ferrite(["import", "m.v", "--seed", "2"]);
  expect([status, stderr]).toEqual([2, "error: --seed is a setting of --check. Add that.\n"]);
});
