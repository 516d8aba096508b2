import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { lockstep } from "../lockstep.js";
import { imported } from "./agree.js";

const powers = `module m (input [2:0] n, input [9:0] far, input signed [3:0] i, e, input [5:0] a,
    output [15:0] four, two, three, output signed [15:0] square, either, negative, ofTwo, ofFour, output [3:0] narrow, large_, output [39:0] wide);
  wire signed [3:0] base = i == 0 ? -4'sd1 : i;
  assign four = 4 ** n, two = 2 ** far, three = 3 ** far, square = i ** 2, either = base ** e, negative = (-2) ** n;
  assign ofTwo = 2 ** e, ofFour = 4 ** e, narrow = a ** n, large_ = a[3:0] ** far, wide = a ** n;
endmodule`;

const unknowns = `module m (input [3:0] a, input [1:0] s, output [5:0] exact, output reg [1:0] loose, output reg [2:0] plain, wild, named);
  localparam [1:0] ODD = 2'bx1;
  assign exact = {a === 4'bxxxx, ^a === 1'bx, a !== 4'b0z00, a[0] !== 1'bz, {a[0], 1'bx} === 2'b1x, a[1] === 1'bx};
  always @* begin
    loose = 0;
    if (a == 4'b00x1) loose[0] = 1;
    if (a != 4'b00x1) loose[1] = 1;
    case (s) 2'b1x: plain = 1; 2'b0?, 2'b11: plain = 2; 2'b10: plain = 3; 2'b00: plain = 4; default: plain = 5; endcase
    casez (a) 4'b1x??: wild = 1; 4'b1?0z: wild = 2; default: casex (a) 4'bx1z0: wild = 3; default: wild = 4; endcase endcase
    case (s) ODD: named = 1; 2'b01: named = 2; default: named = 3; endcase
  end
endmodule`;

const feedback = `module m (input [7:0] g, p, input c, s, input [2:0] k, output [8:0] carry, output [15:0] both, output [7:0] picked, output reg [7:0] hot, output [1:0] granted);
  for (genvar n = 0; n < 2; n = n + 1) assign granted[n] = g[n] && !(granted & (2'b11 >> (2 - n)));
  assign carry = {g | p & carry[7:0], c};
  assign both = s ? {both[7:0], g} : ~{both[7:0] + p, p};
  wire [7:0] words [0:7];
  for (genvar i = 0; i < 8; i = i + 1) assign words[i] = g + i * p;
  assign picked = words[k];
  always @* begin hot = p; hot[k] = c; end
endmodule`;

onEachFrontEnd((test) => {
  test("powers agree with Icarus", () => {
    const { module } = imported(powers);
    const sim = simulate(module);
    sim.poke(sim.io, { n: 3, i: -7 });
    sim.expect(sim.io, { four: 64, square: 49 });
    lockstep(module, icarus, 300);
  });

  test("nothing equals X or Z", () => {
    const { module, warnings } = imported(unknowns);
    lockstep(module, icarus, 150);
    expect(warnings).toEqual([]);
  });

  test("a test for X on state is warned of", () => {
    const { module, warnings } = imported(`module m (input clk, input [3:0] a, output y, z); reg [3:0] r;
      always @(posedge clk) r <= a;
      assign y = ^r === 1'bx, z = !$isunknown(a); endmodule`);
    const sim = simulate(module);
    sim.expect(sim.io, { y: false, z: true });
    expect(warnings).toEqual(["unknown-test 3"]);
  });

  test("words that feed themselves agree with Icarus", () => lockstep(imported(feedback).module, icarus, 150));
});

onFrontEnds(["slang"], (test) => {
  test("X and Z are wildcards on the right of ==? and inside, and packed arrays take any index", () => {
    const sim = simulate(
      imported(`module m (input [3:0] a, output logic [2:0] y, output [3:0] word, output one);
        localparam logic [5:0][3:0] words = 24'h9a0c3e;
        assign y[1:0] = {a ==? 4'b1x0z, a inside {4'b0?1x, [12:13]}}, word = words[a], one = words[a][1];
        always_comb case (a) inside 4'b11??: y[2] = 1; default: y[2] = 0; endcase
      endmodule`).module,
    );
    for (let a = 0; a < 16; a++) {
      sim.poke(sim.io.a, a);
      const isInside = (a & 10) === 2 || a === 12 || a === 13;
      sim.expect(sim.io.y, (a >= 12 ? 4 : 0) + ((a & 10) === 8 ? 2 : 0) + Number(isInside));
      const word = (0x9a0c3e >> (4 * a)) & 15;
      if (a < 6) sim.expect(sim.io, { word, one: (word & 2) > 0 });
    }
  });
});
