import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { lockstep } from "../lockstep.js";
import { imported } from "./agree.js";

const targets = `
module top (input clk, input [7:0] a, b, d, output [7:0] y0, y1, y2, y3, output [63:0] parts, output reg [15:0] ones,
    output reg [7:0] bits, output reg carry);
  typedef logic [7:0] table_t [0:3];
  table_t typed;
  reg [7:0] joined [0:3], given [0:3], seen;
  reg [15:0] down = 0, wrapped = 0;
  reg [0:15] up = 0;
  reg [7:0] flags = 0;
  reg flag = 0;
  if (1) begin : inner
    reg [7:0] words [5:2];
  end
  integer i, j;
  initial for (i = 0; i < 4; i = i + 1) begin typed[i] = 0; joined[i] = 0; given[i] = 0; inner.words[i + 2] = 0; end
  initial seen = 0;
  task put(input [7:0] value, output [7:0] place); place = value + 1; endtask
  always @(posedge clk) begin
    typed[a[3:0]] <= d;
    inner.words[b[3:0]] <= d;
    if (d[0]) {joined[a[2:0]][7:4], joined[b[2:0]][3:0]} <= $signed(d[7:2]);
    else {flag, flags[a[2:0]]} <= d[2:1];
    down[a[4:0] -: 4] <= d;
    up[b[4:0] +: 4] <= d;
    wrapped[4 * b[1:0] - 2 +: 4] <= d;
  end
  always @(posedge clk) begin put(d, given[a[3:0]]); given[b[1:0]]++; seen <= given[d[1:0]]; end
  always @* begin
    {carry, bits, ones} = d;
    ones[8 * a[0] +: 8] = '1;
    bits = b;
    if (d[7]) for (j = 0; j < 2; j = j + 1) {carry, bits[a[2:0] + j]} = bits[j] + carry + d[j];
  end
  assign {y0, y1, y2, y3} = {typed[b[1:0]], inner.words[2 + a[1:0]], joined[d[1:0]], seen};
  assign parts = {flag, flags, down, up, wrapped};
endmodule
`;

// Verilator wraps an index into an array whose size is a power of two, so this follows the standard instead.
const beyondVerilator = `
package types; typedef logic [7:0] row_t [4]; endpackage
interface store; logic [7:0] words [4]; endinterface
module writer (store shared, input clk, input [3:0] a, output logic [7:0] words [4]);
  always_ff @(posedge clk) begin words[a] <= 1; shared.words[a] <= 2; end
endmodule
module top (input clk, input [3:0] a, output [7:0] y);
  struct packed { logic [3:0] high, low; } fields [4];
  types::row_t typed;
  logic [7:0] words [4];
  store shared ();
  writer inner (.*);
  always_ff @(posedge clk) begin fields[a] <= 4; typed[a] <= 8; end
  assign y = words[a[1:0]] + shared.words[a[1:0]] + fields[a[1:0]] + typed[a[1:0]];
endmodule
`;

onEachFrontEnd((test) => {
  test("writes in braces, by tasks, by paths, to typed arrays and partly out of range agree with Icarus", () => {
    const { module, warnings } = imported(targets, {}, "m.sv");
    expect(warnings).toEqual([]);
    lockstep(module, icarus, 200, { warn: () => {} });
  });
});

onFrontEnds(["slang"], (test) => {
  test("a write out of range changes no array in a port, in an interface, of structs or of a package's type", () => {
    const sim = simulate(imported(beyondVerilator, {}, "m.sv").module);
    const after = (a) => {
      sim.poke(sim.io.a, a);
      sim.step();
      return sim.peek(sim.io.y);
    };
    expect([after(14), after(2)]).toEqual([0, 15]);
  });
});
