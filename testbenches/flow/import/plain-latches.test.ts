import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { hasPlainClocks } from "../../../hdl/clocks/sources.js";
import { elaborate } from "../../../hdl/elaborate.js";
import { onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { agreeOnEachChange, imported } from "./agree.js";

const design = (
  enable,
  events = "posedge clk",
) => `module m (input clk, clear, input [3:0] d, output reg [3:0] y, held, sum);
  reg [1:0] size = 3;
  initial {y, held, sum} = 12'h590;
  always @(${events}) if (clear) size <= 3; else size <= size + 1;
  always @(posedge clk) sum <= sum + y;
  always @* (* full_case *) case (size) 0: y = d; 1: y = ~d; 2: y = d + sum; endcase
  always @* if (${enable}) held = d;
endmodule`;

const isPlain = (module) => hasPlainClocks(elaborate(module).flat);

onEachFrontEnd((test) => {
  test("latches that only registers open hold as in Icarus, and need no rounds", () => {
    const { module, warnings } = imported(design("!size[1]"));
    expect([isPlain(module), warnings.sort()]).toEqual([true, ["accidental-latch 6", "accidental-latch 7"]]);
    agreeOnEachChange(module, 200);
  });
});

onFrontEnds(["old"], (test) => {
  test.each([
    ["an input", design("!clear")],
    ["an asynchronous reset", design("!size[1]", "posedge clk or posedge clear")],
  ])("a latch that %s closes keeps what it had between two edges", (_cause, text) => {
    const sim = simulate(imported(text).module);
    sim.step();
    sim.poke(sim.io.d, 6);
    sim.expect(sim.io.held, 6);
    sim.poke(sim.io.clear, 1);
    sim.expect(sim.io.held, 6);
  });
});
