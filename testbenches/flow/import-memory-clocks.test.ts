import { importVerilog } from "ferrite-hdl/flow";
import { expect } from "vitest";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const write = (event: string, data = "d") => `always @(${event}) if (we) words[a] <= ${data};`;

needs("yosys").each([
  ["a falling edge", write("negedge clk"), "changes on a falling clock edge"],
  ["both edges", write("posedge clk") + write("negedge clk", "~d"), "changes on a falling clock edge"],
  ["a gated clock", `wire gated = clk & on; ${write("posedge gated")}`, "has a gated or derived clock"],
])("a memory that is written on %s is refused by name", (_, writes, reason) => {
  const text = `module m (input clk, we, on, input [3:0] a, b, d, output [3:0] y);
    reg [3:0] words [0:15];
    ${writes}
    assign y = words[b];
  endmodule`;
  const files = [scratch({ "m.v": text })("m.v")];
  expect(() => importVerilog({ files })).toThrow(new RegExp(`m\\.v:\\d: words ${reason}`));
});
