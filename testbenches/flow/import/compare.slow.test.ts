import { compareWithVerilog, importVerilog } from "ferrite-hdl/flow";
import { expect } from "vitest";
import { onFrontEnds } from "../../support/front-ends.js";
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

// A loop's index can differ only after read_slang.
onFrontEnds(["both"], () => {
  needs("yosys", "verilator")(
    "Verilator is given no file that only lies beside the imported ones, and a loop's index is not compared",
    () => {
      const path = scratch({
        "m.v": `module m #(parameter FLOAT = 0) (input a, output y);
      reg words [0:1]; integer i; initial for (i = 0; i < 2; i = i + 1) words[i] = !i;
      if (FLOAT) begin : wide unit inner (a, y); end else assign y = words[a];
    endmodule`,
        "unit.v": "module unit import absent::*; (input a, output y); endmodule",
      });
      const module = importVerilog({ files: [path("m.v")] });
      expect(compareWithVerilog(module, { engine: "verilator", cycles: 20 })).toMatchObject({
        agrees: true,
        strayWires: [],
      });
    },
  );
});
