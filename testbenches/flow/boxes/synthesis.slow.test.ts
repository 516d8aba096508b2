import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { exportProject, icarus, importVerilog, prove, synthesize } from "../../../flow/index.js";
import { runTool } from "../../../flow/tools.js";
import { assert, Bool, blackBox, defineModule, input, instance, output, UInt } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";
import { importText, onFrontEnds } from "../../support/front-ends.js";
import { scratch } from "../../support/scratch.js";
import { Arrays, Crowd, outputsOf } from "./designs.js";

const onGates = (module, names) => {
  const { gates } = synthesize(module, { route: false });
  return outputsOf(simulate(module, { engine: icarus.using(gates) }), names);
};

const pipeline = `\`define CHECK(ok) if (!(ok)) $error("no"); else seen <= 1;
module stage #(parameter N = 1) (input clk, input [7:0] d, output [7:0] q);
  reg [7:0] r; reg seen;
  wire [7:0] sum = d + r * N;
  always @(posedge clk) begin
    r <= sum ^ (sum >> 1);
    $display("%d", r); if (r == 3) $finish; \`CHECK(r != 4)
  end
  assign q = r;
endmodule
module pipeline #(parameter STAGES = 1) (input clk, input [7:0] a, output [7:0] y);
  wire [7:0] link [0:STAGES];
  reg [2:0] own;
  always @(posedge clk) own <= a[2:0];
  assign link[0] = a;
  genvar i;
  for (i = 0; i < STAGES; i = i + 1) begin : each stage #(2 * i + 3) unit (clk, link[i], link[i + 1]); end
  assign y = link[STAGES] ^ own;
endmodule
`;

function Piped(name) {
  const path = scratch({ [name]: pipeline });
  const Inner = importVerilog({ files: [path(name)], parameters: { STAGES: 2 }, warn: () => {} });
  const lutPorts = { I0: input(Bool), I1: input(Bool), I2: input(Bool), I3: input(Bool), O: output(Bool) };
  const Lut = blackBox("SB_LUT4", lutPorts, { parameters: { LUT_INIT: 0x6996 } });
  const module = defineModule("Piped", { a: input(UInt(8)), y: output(UInt(8)), odd: output(Bool) }, (io) => {
    const [core, lut] = [instance(Inner, { name: "core" }), instance(Lut, { name: "lut" })];
    core.a.set(io.a);
    io.y.set(core.y);
    for (const bit of [0, 1, 2, 3]) lut[`I${bit}`].set(io.a.bit(bit));
    io.odd.set(lut.O);
  });
  return { module, file: path(name) };
}

onFrontEnds(["old"], (test) => {
  test("each box has its own macros, includes, modules and data in the gates", () => {
    const { module, expected } = Crowd();
    expect(onGates(module, Object.keys(expected))).toEqual(expected);
  });

  test("the gates of a design with a pad can be simulated", () => {
    const Pad = importText(
      "module m (input drive, inout pin, output seen); assign pin = drive ? 1'b1 : 1'bz, seen = pin; endmodule",
    );
    const sim = simulate(Pad, { engine: icarus.using(synthesize(Pad, { route: false }).gates) });
    sim.expect(sim.io.pin.enable, false);
    sim.poke(sim.io.drive, true);
    sim.expect(sim.io.pin.enable, true);
    sim.expect(sim.io.seen, true);
    sim.close();
  });

  test("synth and prove warn of what read_verilog gets wrong", () => {
    const text = "module m (input a, output reg y); always @* begin y <= a; y = 0; end endmodule";
    const Box = blackBox("m", { a: input(Bool), y: output(Bool) }, { files: [scratch({ "m.v": text })("m.v")] });
    const Top = defineModule("Top", { a: input(Bool) }, (io) => {
      const box = instance(Box);
      box.a.set(io.a);
      assert(box.y.eq(io.a), "y follows a");
    });
    expect(() => synthesize(Box, { route: false, strict: true })).toThrow(/m.v:1[\s\S]*Without read_slang/);
    expect(() => prove(Top, { strict: true })).toThrow(/m.v:1[\s\S]*Without read_slang/);
  });
});

onFrontEnds(["old", "both"], (test, setUp) => {
  test("the costs and the critical path follow the Verilog's instances", () => {
    const { module, file } = Piped(setUp === "old" ? "pipeline.v" : "pipeline.sv");
    const { modules, criticalPath, luts } = synthesize(module);
    expect(modules.map(({ instance, module, flipFlops }) => [instance, module, flipFlops])).toEqual([
      ["", "Piped", 0],
      ["core", "pipeline", 3],
      ["core.each[0].unit", "stage", 8],
      ["core.each[1].unit", "stage", 8],
      ["lut", "SB_LUT4", 0],
    ]);
    expect(modules[2].luts + modules[3].luts).toBeGreaterThan(luts / 2);
    expect(criticalPath.at(-1)).toMatchObject({
      signal: expect.stringMatching(/^core\.each\[\d\]\.unit\.r$/),
      location: { file, line: 5 },
    });
  });
});

onFrontEnds(["both"], (test) => {
  test("a package, structs and arrays synthesize, here and in a project", () => {
    const { module, expected } = Arrays();
    expect(onGates(module, ["y"])).toEqual(expected);
    const path = scratch(exportProject(module, { tool: "yosys" }).files);
    runTool("sh", [path("build.sh")]);
    expect(readFileSync(path("build/cost.txt"), "utf8")).toContain("SB_LUT4");
  });
});
