import { expect } from "vitest";
import { verilator } from "../../../flow/index.js";
import { blackBox, defineModule, instance, output, UInt } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";
import { onFrontEnds } from "../../support/front-ends.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { Arrays, Crowd, head, outputsOf, ports } from "./designs.js";

const loose = `\`timescale 1us/1ns
${head("loose")}
  reg [7:0] n; wire [2:0] low = a;
  always @(posedge a[7]) n[7:4] <= #1 0;
  always @* n[3:0] = low;
  assign #1 y = n[3:0];
endmodule
`;

onFrontEnds(["slang"], () => {
  needs("verilator")("Verilator takes boxes with their own macros and data, typed ports, and faults of lint", () => {
    const [crowd, arrays] = [Crowd(), Arrays()];
    const Loose = blackBox("loose", ports, { files: [scratch({ "loose.v": loose })("loose.v")] });
    const All = defineModule("All", { ...crowd.module.ports, y: output(UInt(16)) }, (io) => {
      const [first, many, typed] = [instance(Loose), instance(crowd.module), instance(arrays.module)];
      first.a.set(io.a);
      many.a.set(first.y);
      typed.a.set(first.y);
      io.y.set(typed.y);
      for (const name of Object.keys(crowd.expected)) io[name].set(many[name]);
    });
    const expected = { ...crowd.expected, ...arrays.expected };
    expect(outputsOf(simulate(arrays.module), ["y"])).toEqual(arrays.expected);
    expect(outputsOf(simulate(All, { engine: verilator }), Object.keys(expected))).toEqual(expected);
  });
});
