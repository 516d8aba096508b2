import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { scratch } from "../../support/scratch.js";
import { imported } from "./agree.js";

function printed(module, cycles) {
  const lines = [];
  simulate(module, { print: (line) => lines.push(line) }).step(cycles);
  return lines;
}

onEachFrontEnd((test, frontEnd) => {
  test("a file that may load too early, a hidden negative bound and a late ending are warned of", () => {
    const file = scratch({ "two.hex": "3c 7e" })("two.hex");
    const { warnings } = imported(`module m (input clk, input [1:0] a, output [7:0] y, output reg [7:0] n = 0);
      localparam LOW = -2;
      reg [7:0] filled [0:3], loaded [0:3], below [LOW:1];
      integer i;
      task fill; for (i = 0; i < 4; i = i + 1) filled[i] = 255; endtask
      task patch; loaded[0] = 1; endtask
      initial begin fill; $readmemh("${file}", filled); end
      initial begin $readmemh("${file}", loaded); patch; end
      always @(posedge clk) begin n <= n + 1; below[$signed(a)] <= n; if (n == 7) $finish; end
      always @(negedge clk) if (n == 8) $finish;
      always @* if (n == 9) $finish;
      assign y = filled[a] + loaded[a] + below[$signed(a)];
    endmodule`);
    const order = frontEnd === "slang" ? [] : ["initial-order 7"];
    expect(warnings.sort()).toEqual([...order, "late-finish 10", "late-finish 11", "negative-index 3"]);
  });

  test("an arm of a generate construct that has no begin, and is not built, is neither refused nor warned of", () => {
    const { module, warnings } = imported(`module m #(parameter MODE = 1) (input clk, output reg [7:0] n = 0);
      if (MODE == 0) assign #1 loose = clk;
      else if (MODE == 1) always @(posedge clk) n <= #1 n + 1;
      else always #5 n = ~n;
      case (MODE) 0: initial $dumpvars; default: initial $display("built"); endcase
    endmodule`);
    expect(warnings).toEqual(["ignored-delay 3"]);
    expect(printed(module, 1)).toEqual(["built"]);
  });

  test("a list of some of a net's bits, a race through ++ and a choice by X are warned of", () => {
    const { warnings } = imported(`module m (input clk, input [3:0] a, output reg p, q, r, output reg [3:0] n, last);
      always @(a[0]) p = a[0] ^ a[1];
      always @(a[0] or a[3:1]) q = ^a[2:0] & a[3];
      always @(posedge clk) n++;
      always @(posedge clk) last <= n;
      always @* case ({a[0], 1'bx}) 2'b10: r = 1; default: r = 0; endcase
    endmodule`);
    expect(warnings).toEqual(["incomplete-sensitivity 2", "unknown-test 6", "blocking-race 4"]);
  });

  test("packages may follow their users, and a module may have its own unit of time", () => {
    const { module, warnings } = imported(
      `module m (input clk, output reg [7:0] y = 0);
        timeunit 1ps; timeprecision 1ps;
        always @(posedge clk) begin y <= y + one::STEP + other::STEP; if (y != 0) $display("%0d at %0d", y, $time); end
      endmodule
      package one; localparam STEP = 1; endpackage
      package other; localparam STEP = 4; endpackage`,
      {},
      "m.sv",
    );
    expect(warnings).toEqual([]);
    expect(printed(module, 2)).toEqual([expect.stringMatching(/^5 at [1-9]\d*000$/)]);
  });
});

onFrontEnds(["slang"], (test) => {
  test("a check that cannot be read goes alone", () => {
    const { module, warnings } = imported(`module m (input clk, output reg [7:0] n = 0);
      wire [7:0] five = 5;
      initial if (five == 6)
        $error("never");
      initial begin assert (five == 5);
        $display("start"); end
      always @(posedge clk) begin n <= n + 1; $display("%0d", n); end
    endmodule`);
    expect(warnings.sort()).toEqual(["dropped-checks 3", "dropped-checks 5"]);
    expect(printed(module, 2)).toEqual(["start", "0", "1"]);
  });

  test("a pattern's key reads no signal of that name, and a do loop runs before its test", () => {
    const { module, warnings } = imported(
      `module m (input [3:0] a, output logic [3:0] high, turns);
        struct packed { logic [3:0] high, low; } pair;
        always_comb begin pair = '{high: a, low: 0}; high = pair.high + 1; end
        always_comb begin turns = 0; do turns++; while (0); do turns++; while (turns < 3); end
      endmodule`,
      {},
      "m.sv",
    );
    expect(warnings).toEqual([]);
    const sim = simulate(module);
    sim.poke(sim.io.a, 4);
    sim.expect(sim.io, { high: 5, turns: 3 });
  });
});
