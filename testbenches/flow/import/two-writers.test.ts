import { expect } from "vitest";
import { onEachFrontEnd } from "../../support/front-ends.js";
import { agreeOnEachChange, imported } from "./agree.js";

const doubleRate = `module m (input clk, keep, input [3:0] a, b, output reg [3:0] pins, count, part);
  initial {pins, count, part} = 12'h593;
  always @(posedge clk) begin pins <= a; count <= count + 1; part <= a; end
  always @(negedge clk) if (!keep) pins <= b;
  always @(negedge clk) count <= count + pins;
  always @(negedge clk) part[2] <= b[0];
endmodule`;

onEachFrontEnd((test) => {
  test("a variable may be assigned on the rising edge by one block, and on the falling edge by another", () => {
    const { module, warnings } = imported(doubleRate);
    expect(warnings).toEqual([]);
    agreeOnEachChange(module, 200);
  });
});
