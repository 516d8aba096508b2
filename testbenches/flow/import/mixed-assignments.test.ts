import { expect } from "vitest";
import { onFrontEnds } from "../../support/front-ends.js";
import { agreeOnEachChange, imported } from "./agree.js";

const mixed = `module m (input clk, wipe, input [3:0] d, output reg [3:0] a, older, b, c, newer);
  initial {a, older, b, c, newer} = 0;
  always @(posedge clk) if (wipe) a = 1; else begin a <= a + d; older <= a; end
  always @(posedge clk) if (wipe) b <= 2; else begin b = b + d; if (b >= 12) b = b - 12; end
  always @(posedge clk) begin c = c + d; newer <= c; if (wipe) c <= 3; end
endmodule`;

onFrontEnds(["slang"], (test) => {
  test("a block may assign a variable with both = and <=", () => {
    agreeOnEachChange(imported(mixed).module, 200);
  });

  test.each([
    "q <= d; q = 1;",
    "q = d; r <= q; q <= 1; r <= r + q;",
    "for (int i = 0; i < 2; i++) if (d[i]) q = 1; else q <= 2;",
    "q = d; r <= peek(0); q <= 1; r <= r + peek(0);",
  ])("it is refused where neither means the same: %s", (body) => {
    const text = `module m (input clk, input [3:0] d, output reg [3:0] q, r);
      ${body.includes("peek") ? "function [3:0] peek (input unused); peek = q; endfunction" : ""}
      always @(posedge clk) begin ${body} end
    endmodule`;
    expect(() => imported(text)).toThrow(/m.v:3: .*assignment to variable 'q'/);
  });
});
