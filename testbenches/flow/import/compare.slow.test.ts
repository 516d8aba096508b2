import { compareWithVerilog, importVerilog } from "ferrite-hdl/flow";
import { expect } from "vitest";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { compareEdited, pipeline } from "./compared.js";

needs(
  "yosys",
  "iverilog",
  "verilator",
)("Verilator takes over where Icarus cannot read, and finds the cause too", () => {
  const edit = ["seen <= seen + 8'd1", "seen <= seen + (seen inside {2} ? 8'd2 : 8'd1)"];
  expect(compareEdited(pipeline, edit, { cycles: 1000 })).toMatchObject({
    engine: "verilator",
    difference: { signal: "first.seen", model: "8'h03", verilog: "8'h04" },
  });
});

needs("yosys", "verilator")("Verilator is given no file that only lies beside the imported ones", () => {
  const path = scratch({
    "m.v": `module m #(parameter FLOAT = 0) (input a, output y);
      if (FLOAT) begin : wide unit inner (a, y); end else assign y = !a;
    endmodule`,
    "unit.v": "module unit import absent::*; (input a, output y); endmodule",
  });
  const module = importVerilog({ files: [path("m.v")] });
  expect(compareWithVerilog(module, { engine: "verilator", cycles: 20 }).agrees).toBe(true);
});
