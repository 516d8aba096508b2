/** The ports, paths and addresses here are those that the first release gave, which only had `read_verilog`. */
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { imported } from "./agree.js";

const portsOf = ({ ports }) => Object.entries(ports).map(([name, { type }]) => `${name} ${type.kind}`);

const watched = `module m (input clk, trace_clk, spare_clk, rst, input [3:0] a, output reg [3:0] y);
  always @(posedge clk) y <= rst ? 0 : a;
  reg [3:0] seen = 0;
  always @(posedge trace_clk or negedge rst) if (!rst) seen <= 0; else begin seen <= seen + 1; $display(seen); end
  reg [3:0] log [0:15];
  wire [3:0] logged = log[a];
  always @(posedge spare_clk) log[a] <= y;
endmodule`;

const arrays = `module m #(parameter MODE = 2) (input clk, rst, input [1:0] a, b, input [7:0] d, output [7:0] y, output reg [7:0] old, fresh);
  reg [7:0] grid [1:3][3:0], blocking [0:3], through [0:3], queue [0:3];
  (* mem2reg *) reg [7:0] small_ [0:3];
  wire [7:0] sums [0:1][0:1];
  assign sums[0][0] = d + 8'd1, sums[0][1] = d + 8'd2, sums[1][0] = d + 8'd3, sums[1][1] = d + 8'd4;
  initial grid[3][1] = 77;
  always @(posedge clk) begin grid[a][b] <= d; small_[a] <= d; end
  always @(posedge clk) begin old <= blocking[a]; blocking[a] = d; end
  always @(posedge clk) begin through[a] = d; fresh <= through[a]; end
  reg [1:0] tail;
  always @(posedge clk or posedge rst) if (rst) tail <= 0; else begin queue[tail] <= d; tail <= tail + 1; end
  wire [7:0] chosen;
  if (MODE == 0) begin : none end else if (MODE == 1) begin : slow end else if (MODE == 2) begin : fast
    reg [7:0] ram [0:3];
    always @(posedge clk) ram[a] <= d;
    assign chosen = ram[b];
  end
  if (MODE == 0) begin end else if (MODE == 2) begin
    reg [7:0] last;
    always @(posedge clk) last <= d;
  end
  assign y = grid[a][b] | (small_[b] & queue[b] & chosen & sums[a[0]][b[0]] & 8'd0 + rst);
endmodule`;

onEachFrontEnd((test) => {
  test("what only watches a design changes none of its ports", () => {
    const { module, warnings } = imported(watched);
    expect(portsOf(module)).toEqual(["trace_clk bool", "spare_clk bool", "a uint", "y uint"]);
    expect(warnings).toContain("unclear-clock 4");
    const sim = simulate(module, { print: () => {} });
    sim.poke(sim.io.a, 5);
    sim.step();
    sim.expect(sim.io.y, 5);
  });

  test("a register that is marked keep counts as an output", () => {
    const text = `module m (input clk, input [3:0] a, output [3:0] y);
      (* mark_debug, keep = "true" *) reg [3:0] last;
      always @(posedge clk) last <= a;
      assign y = a;
    endmodule`;
    const sim = simulate(imported(text).module);
    sim.poke(sim.io.a, 5);
    sim.step();
    sim.expect(sim.signal("last"), 5);
  });
});

onFrontEnds(["slang", "verilog"], (test) => {
  test("arrays and generate blocks have the paths and addresses that read_verilog gives", () => {
    const sim = simulate(imported(arrays).module);
    sim.poke(sim.io, { a: 2, b: 1, d: 9 });
    sim.step();
    const grid = sim.memory("grid");
    expect([grid.depth, grid.width, grid.read(6), grid.read(10), sim.peek(sim.io.y)]).toEqual([12, 8, 9, 77, 9]);
    expect([sim.memory("blocking").read(2), sim.peek(sim.io.old), sim.peek(sim.io.fresh)]).toEqual([9, 0, 9]);
    expect(sim.memory("genblk1.genblk1.fast.ram").read(2)).toBe(9);
    const paths = ["small_[2]", "queue[0]", "sums[2]", "genblk2.genblk1.last"];
    expect(paths.map((path) => sim.peek(sim.signal(path)))).toEqual([9, 9, 12, 9]);
    expect(() => sim.signal("genblk1.tail")).toThrow("has no signal");
  });
});

onFrontEnds(["old"], (test) => {
  test("an input that only clocks a print is data, unless it is named or the module has no outputs", () => {
    const text = (outputs) => `module m (input clk, input [3:0] a ${outputs});
      always @(posedge clk) $display("%0d", a);
    endmodule`;
    const { module, warnings } = imported(text(", output y"));
    expect([portsOf(module), warnings]).toEqual([["clk bool", "a uint", "y bool"], ["unclear-clock 2"]]);
    for (const each of [imported(text(", output y"), { clock: "clk" }), imported(text(""))]) {
      const lines = [];
      simulate(each.module, { print: (line) => lines.push(line) }).step(2);
      expect([lines, each.warnings]).toEqual([["0", "0"], []]);
    }
  });

  test("an input that clocks an ending is a clock, unless that is hidden from synthesis", () => {
    const text = (macro) => `module m (input clk, a, output y);
      assign y = a;
      \`ifndef ${macro}
      always @(posedge clk) if (a) $finish;
      \`endif
    endmodule`;
    expect(portsOf(imported(text("QUIET")).module)).toEqual(["a bool", "y bool"]);
    expect(portsOf(imported(text("SYNTHESIS")).module)).toEqual(["clk bool", "a bool", "y bool"]);
  });
});
