import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { importText, onEachFrontEnd } from "../../support/front-ends.js";
import { lockstep } from "../lockstep.js";

const writes = `
module top (input clk, input [7:0] a, b, d, input [31:0] wide, input [2:0] r, input [3:0] be, output [7:0] y0, y1, y2, y3, y4, y5, y6, y7, y8, output [31:0] y9);
  reg [7:0] small_ [0:3], offset [9:5], below [-4:3], grid [0:2][3:1], regs [0:3], narrow [0:15], far [0:5], cleared [0:5], seen;
  reg [31:0] lanes [0:7];
  reg [7:0] mixed [0:3];
  integer i, j;
  initial begin
    seen = 0;
    for (i = -4; i < 16; i = i + 1) begin
      small_[i] = i; offset[i] = i; below[i] = i; regs[i] = i; narrow[i] = i; far[i] = i; cleared[i] = i; lanes[i] = i;
      for (j = 1; j < 4; j = j + 1) if (i >= 0 && i < 3) grid[i][j] = 4 * i + j;
    end
  end
  always @(posedge clk) begin
    small_[a[3:0]] <= d;
    if (b[7]) small_[b[2:0]] <= ~d;
    offset[a[3:0]] <= d;
    below[$signed(a[3:0])] <= d;
    below[b[1:0]][3:0] <= d[7:4];
    narrow[$signed(a[2:0])] <= d;
    far[wide & 32'h80000107] <= d;
    grid[a[1:0]][1 + b % 3] <= d;
    for (j = 0; j < 4; j = j + 1) if (be[j]) lanes[a[3:0]][8 * j +: 8] <= d + j;
    if (be == 0) for (j = 1; j <= 8; j = j + 1) cleared[j] <= 0;
    else cleared[a[2:0]] <= d;
  end
  always @(posedge clk) begin
    regs[a[3:0]] = d;
    seen <= regs[r[1:0]];
  end
  always @* begin : combinational
    integer k;
    for (k = 0; k < 4; k = k + 1) mixed[k] = k;
    mixed[a[2:0]] = d;
  end
  assign {y0, y1, y2, y3} = {small_[r[1:0]], offset[5 + r % 5], below[$signed(r)], narrow[r]};
  assign {y4, y5, y6, y7, y8, y9} = {far[r % 6], grid[r % 3][1 + d % 3], seen, cleared[r % 6], mixed[r[1:0]], lanes[r]};
endmodule
`;

// Icarus 11 adds an inner index up unchecked and cuts an index to 32 bits, so these follow the standard instead.
const beyondIcarus = `
module top (input clk, input [2:0] row, column, input [39:0] far, output [7:0] y);
  reg [7:0] grid [0:1][0:2], ram [0:3];
  always @(posedge clk) begin grid[row][column] <= 7; ram[far] <= 9; end
  assign y = grid[1][0] + ram[row[1:0]];
endmodule
`;

onEachFrontEnd((test) => {
  test("writes in and out of range, by lanes, blocking and in loops agree with Icarus", () => {
    lockstep(importText(writes), icarus, 300, { warn: () => {} });
  });

  test("an inner index or a very wide one that is out of range changes nothing", () => {
    const sim = simulate(importText(beyondIcarus));
    sim.poke(sim.io, { row: 0, column: 3, far: 2 ** 32 });
    sim.step();
    sim.expect(sim.io.y, 0);
    sim.poke(sim.io, { row: 1, column: 0, far: 1 });
    sim.step();
    expect(sim.memory("ram").read(1)).toBe(9);
    sim.expect(sim.io.y, 16);
  });
});
