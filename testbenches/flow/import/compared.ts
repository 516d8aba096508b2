import { writeFileSync } from "node:fs";
import { compareWithVerilog, importVerilog } from "ferrite-hdl/flow";
import { scratch } from "../../support/scratch.js";

/** Imports a text, and compares its model with the text after an edit. */
export function compareEdited(text, [from, to] = ["", ""], options = {}) {
  const file = scratch({ "m.v": text })("m.v");
  const module = importVerilog({ files: [file], warn() {} });
  writeFileSync(file, text.replace(from, to));
  return compareWithVerilog(module, { cycles: 300, ...options });
}

/** `seen` shows at `y` only two cycles after it goes wrong, and only one value of `a` sets it off. */
export const pipeline = `module stage (input clk, input [31:0] a, output reg [7:0] seen);
  wire isMagic = a == 32'hcafe_f00d;
  always @(posedge clk)
    if (isMagic) seen <= seen + 8'd1;
endmodule
module m (input clk, rst_n, input [31:0] a, output reg [7:0] y);
  wire [7:0] count;
  reg [7:0] late;
  stage first (clk, a, count);
  always @(posedge clk) late <= count;
  always @(posedge clk or negedge rst_n) if (!rst_n) y <= 8'd7; else y <= late;
  always @(posedge clk) if (a[0]) $finish; else if (a[1]) $stop;
endmodule
`;
