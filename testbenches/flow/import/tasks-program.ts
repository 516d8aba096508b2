import { simulate } from "ferrite-hdl/sim";
import { expect, vi } from "vitest";
import { importText } from "../../support/front-ends.js";

const text = `module uart (input clk, input rst, input [7:0] n);
  reg [39:0] message = "hi\\nyo";
  always @(posedge clk) if (!rst && n < 5) $write("%c", message[39 - 8 * n -: 8]);
  always @(posedge clk) if (!rst && n == 20) $error("n is %0d\\nin %m", n);
endmodule
module m (input clk, input rst, output reg [7:0] n);
  initial begin n = 0; $display("this is %m"); end
  uart u (clk, rst, n);
  always @(posedge clk) begin
    n <= rst ? 0 : n + 1;
    assert (n != 40);
    assert (n != 60) else $error("sixty");
    assert (n != 70) else $write("seventy");
    if (n == 200) $finish;
  end
endmodule
`;

/** One program, with the same results on every engine. */
export function runsAlike(options) {
  const module = importText(text, { strict: true }, "m.sv");
  const lines = [];
  const heard = simulate(module, { ...options, print: (line) => lines.push(line) });
  expect(lines).toEqual(["this is m"]);
  heard.step(10);
  expect(lines).toEqual(["this is m", "hi"]);
  heard.close();
  expect(lines).toEqual(["this is m", "hi", "yo"]);

  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const sim = simulate(module, options);
  expect(() => sim.step(1e6)).toThrow(/m\.sv:4: Assertion failed in u in cycle 20: n is 20\nin m\.u\n/);
  expect(() => sim.step(1e6)).toThrow(/m\.sv:11: Assertion failed in m in cycle 40\.\n/);
  expect(() => sim.step(1e6)).toThrow(/m\.sv:12: Assertion failed in m in cycle 60: sixty\n/);
  expect(sim.finished).toBeUndefined();
  sim.step(1e6);
  expect(log.mock.calls.flat()).toEqual(["this is m", "hi", "yo", "seventy"]);
  expect(sim.finished).toMatchObject({
    task: "$finish",
    location: { file: expect.stringMatching(/m\.sv$/), line: 14 },
  });
  expect([sim.cycle, sim.peek(sim.io.n)]).toEqual([201, 201]);
  expect(() => sim.step()).toThrow(/step was called, but \$finish at \S*m\.sv:14 ended the run after 201 cycles/);
  sim.close();

  const waiting = simulate(module, options);
  const wait = () => waiting.stepUntil(() => false);
  for (let failures = 0; failures < 3; failures++) expect(wait).toThrow(/Assertion failed/);
  expect(wait).toThrow(/stepUntil was still waiting when \$finish at \S*m\.sv:14 ended the run after 201 cycles/);
  waiting.close();
  log.mockRestore();
}
