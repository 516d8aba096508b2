import { defineModule, input, instance, output, UInt } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { importText } from "../../support/front-ends.js";

export const text = `module flop #(parameter W = 4) (input clk, input [W-1:0] d, output reg [W-1:0] q = 0);
  always @(posedge clk) q <= d;
endmodule
module alu(input [3:0] a, b, output [3:0] result);
  assign result = a + b;
endmodule
module cpu(input clk, input [3:0] x, output reg [3:0] pc = 0, output [3:0] y, z, other);
  wire [3:0] a = pc;
  wire [3:0] sum, halves;
  alu alu(pc, x, sum);
  assign other = pc + x;
  always @(posedge clk) pc <= sum;
  reg [11:4] split = 0;
  always @(posedge clk) split[7:4] <= x;
  always @(posedge clk) if (x[0]) split[11:8] <= ~x;
  reg [3:0] twin1 = 0, twin2 = 0;
  always @(posedge clk) begin twin1 <= x; twin2 <= x; end
  reg [7:0] debug = 0;
  always @(posedge clk) debug <= debug + 1;
  wire [0:3] five = 5;
  wire [7:0] wide = {4'd0, ~x};
  wire \\odd.name = x[0];
  wire clock_level = ^x;
  always @(posedge clk) begin : block
    reg [3:0] seen;
    seen <= x;
  end
  genvar g;
  for (g = 0; g < 2; g = g + 1) begin : lane
    wire [3:0] o;
    flop u(clk, x + g[3:0], o);
  end
  flop #(2) pair[1:0](clk, x, halves);
  reg [3:0] mem [0:15];
  always @(posedge clk) mem[x] <= pc;
  assign z = mem[pc];
  assign y = split[7:4] ^ split[11:8] ^ twin1 ^ twin2 ^ lane[1].o ^ halves ^ wide[3:0];
endmodule
module top(input clk, input [3:0] x, output [3:0] pc, y, z, other);
  cpu cpu(clk, x, pc, y, z, other);
endmodule`;

/** The Verilog's top as the instance `core`. */
export function soc() {
  const Top = importText(text);
  return defineModule("Soc", { x: input(UInt(4)), y: output(UInt(4)) }, (io) => {
    const core = instance(Top);
    core.x.set(io.x);
    io.y.set(core.y);
  });
}

export function expectSamePaths(engine) {
  const [ours, theirs] = [undefined, engine].map((engine) => {
    const sim = simulate(soc(), { engine });
    sim.poke(sim.io.x, 3);
    sim.step(2);
    sim.poke(sim.signal("core.cpu.split"), 0x5a);
    sim.poke(sim.signal("core.cpu.lane[1].u.q"), 9);
    sim.memory("core.cpu.mem").write(6, 11);
    const paths = ["y", "z", "cpu.alu.result", "cpu.pair[1].q", "cpu.odd.name", "cpu.block.seen", "cpu.debug"];
    const values = paths.map((path) => sim.peek(sim.signal(`core.${path}`)));
    if (engine) expect(() => sim.force(sim.signal("core.cpu.sum"), 1)).toThrow("only the built-in simulator can force");
    sim.close();
    return values;
  });
  expect(ours).toEqual([5 ^ 0xa ^ 9 ^ 3 ^ 12, 11, 9, 0, 1, 3, 2]);
  expect(theirs).toEqual(ours);
}
