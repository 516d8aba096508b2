import { expect } from "vitest";
import { verilator } from "../../../flow/index.js";
import { blackBox, defineModule, instance } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";
import { onFrontEnds } from "../../support/front-ends.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { Arrays, Beside, Crowd, head, outputsOf, ports } from "./designs.js";

needs("verilator", "yosys")("each box has its own macros, includes, modules and data on Verilator", () => {
  const { module, expected } = Crowd();
  expect(outputsOf(simulate(module, { engine: verilator }), Object.keys(expected))).toEqual(expected);
});

onFrontEnds(["slang"], () => {
  needs("verilator")(
    "ports that are enums, structs and arrays connect, beside Verilog that lint finds fault with",
    () => {
      const { module, expected } = Arrays();
      const path = scratch({
        "loose.v": `\`timescale 1us/1ns\n${head("loose")} reg [7:0] n; wire [2:0] low = a;
        always @(posedge a[7]) n[7:4] <= #1 0; always @* n[3:0] = low; assign #1 y = n[3:0]; endmodule\n`,
      });
      const Loose = blackBox("loose", ports, { files: [path("loose.v")] });
      const Both = defineModule("Both", module.ports, (io) => {
        const [first, second] = [instance(Beside({ y: Loose })), instance(module)];
        first.a.set(io.a);
        second.a.set(first.y);
        io.y.set(second.y);
      });
      expect(outputsOf(simulate(module), ["y"])).toEqual(expected);
      expect(outputsOf(simulate(Both, { engine: verilator }), ["y"])).toEqual(expected);
    },
  );
});
