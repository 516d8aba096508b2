import { expect } from "vitest";
import { needs } from "../../support/requirements.js";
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
