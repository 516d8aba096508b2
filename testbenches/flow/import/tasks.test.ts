import { execFileSync } from "node:child_process";
import { assert, defineModule, instance, output, UInt } from "ferrite-hdl";
import { icarus, importVerilog, prove } from "ferrite-hdl/flow";
import { SimulationError, simulate } from "ferrite-hdl/sim";
import { expect, vi } from "vitest";
import { importText, onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { scratch } from "../../support/scratch.js";
import { runsAlike } from "./tasks-program.js";

const printer = String.raw`${"`"}timescale 1ns/1ps
module leaf #(parameter NAME = "left", parameter N = 2) (input clk, input [7:0] n);
  integer i;
  initial for (i = 0; i < N; i = i + 1) $display("%m is %s, %0d of %0d", NAME, i, N);
endmodule
module m (input clk, input rst, output reg [7:0] n);
  parameter WORD = "xy";
  reg [7:0] t;
  reg [31:0] text = "ab";
  reg [69:0] wide = 70'h20_0000_0000_0000_0001;
  reg [7:0] words [0:3];
  wire signed [7:0] s = n - 8'd100;
  integer i;
  leaf #(.NAME("right")) u (clk, n);
  task show(input [7:0] value);
    if (value[0]) $display("%m: odd %0d", value);
  endtask
  initial begin n = 0; words[0] = 9; words[1] = 8; words[2] = 7; words[3] = 6; end
  always @(posedge clk) begin : main
    n <= rst ? 8'd5 : n + 8'd37;
    wide <= wide * 3;
    text <= {text[23:0], 8'd64 + n[4:0]};
    $display("[%d][%0d][%5d][%05d][%-5d][%1d][%+d]", n, n, n, n, n, n, n);
    $display("[%d][%0d][%5d][%05d][%-5d][%-05d][%d][%d]", s, s, s, s, s, s, s + s, s + n);
    $display("[%h][%0h][%5h][%05h][%-5h][%1h][%X][%08x][%-05h]", n, n, n, n, n, n, s, n, n);
    $display("[%b][%0b][%12b][%o][%0o] %d %h %d", n, n, n, n, n, wide, wide, 7);
    $display("[%s][%0s][%6s][%-6s][%s][%5s][%c][%3c]", text, text, text, text, WORD, "ab", text, text);
    $display("[%t][%0t][%8t][%d][%0d][%t][%0.2f][%t]", $time, $time, $time, $time, $stime, $realtime, $realtime, n);
    $display($time,, $stime,, $realtime,, n, s, WORD, "x%d", words[n[1:0]], {"a%d", "b"}, n[3:0]);
    $displayh(n, s, "%d", n); $displayb(n); $displayo(n); $display; $display();
    $display("\101\t\\\"100%% é", "%s|%6s|", n[0] ? "yes" : "no", $sformatf("q%0d", n), $sformatf("%h", s));
    t = n;
    for (i = 0; i < 3; i = i + 1) begin
      t = t + i;
      if (t[1]) $write("%0d:%0d ", i, t);
      show(t);
    end
    case (n[1:0]) 0: $write("zero\nand "); 1: $writeh(n); default: ; endcase
    $display("%m");
    if (n[2]) $warning("n is %0d", n); else $info;
    $strobe("now %d at %0t", n, $time);
  end
endmodule
`;

const bench = `\`timescale 1ns/1ps
module tb;
  reg clk = 0, rst = 1;
  m m (clk, rst, );
  initial begin #10 clk = 1; forever #5 clk = !clk; end
  initial begin #12 rst = 0; #200 $finish; end
endmodule
`;

function listen(module, options = {}) {
  const lines = [];
  return { lines, sim: simulate(module, { print: (line) => lines.push(line), ...options }) };
}

function withWarnings(text, options = {}) {
  const warnings = [];
  const warn = ({ code, location, message }) => code === "not-run" && warnings.push(`${location.line}: ${message}`);
  return { warnings, module: importText(text, { warn, ...options }, "m.sv") };
}

onEachFrontEnd((test) => {
  test("prints are Icarus's, in reset too", () => {
    const path = scratch({ "m.sv": printer, "tb.sv": bench });
    execFileSync("iverilog", ["-g2012", "-o", path("run"), path("tb.sv"), path("m.sv")]);
    const wanted = execFileSync("vvp", ["-n", path("run")], { encoding: "utf8" }).replaceAll("tb.m", "m");
    const { lines, sim } = listen(importVerilog({ files: [path("m.sv")], strict: true }));
    sim.step(20);
    expect(lines.length).toBeGreaterThan(300);
    expect(`${lines.join("\n")}\n`).toBe(wanted);
  });

  test("failures and endings name their lines", () => runsAlike({}));

  test("blocks with a reset, a falling edge or no edge run their checks", () => {
    const { module, warnings } = withWarnings(`module m (input clk, input rst_n, input [3:0] a, output logic [3:0] y);
      logic [15:0] n;
      task check(input [3:0] value); if (value == 9) $error("nine"); endtask
      always_ff @(negedge rst_n or posedge clk)
        if (!rst_n) begin n <= 0; $display("reset"); end
        else begin n <= n + 1; if (n < 2) $display("n %0d", n); seen: cover (a == 1); end
      always @(negedge clk) if (n == 500) begin $display("fell at %0d", $time); check(4'd9); end
      always_comb begin
        y = a + 1;
        assume (a != 7);
        assert (y != 3) else begin $display("y is %0d", y); $error("three"); end
        $display("any time");
      end
      assert final (a != 12) else $error("twelve");
    endmodule`);
    expect(warnings).toEqual([
      "5: $display is left out, since it runs when an asynchronous reset comes.",
      "12: $display is left out, since it is in a combinational block, which simulators run as often as they like.",
    ]);
    const { lines, sim } = listen(module);
    sim.poke(sim.io.a, 2);
    sim.poke(sim.io.a, 1);
    sim.step(3);
    sim.poke(sim.io.a, 2);
    expect(() => sim.step(9)).toThrow(/m\.sv:11: Assertion failed in m in cycle 3: three/);
    sim.poke(sim.io.a, 7);
    expect(() => sim.step()).toThrow(/m\.sv:10: Assumption failed in m in cycle 4\./);
    sim.poke(sim.io.a, 12);
    expect(() => sim.step()).toThrow(/m\.sv:14: Assertion failed in m in cycle 5: twelve/);
    sim.poke(sim.io.a, 0);
    expect(() => sim.step(1000)).toThrow(/m\.sv:3: Assertion failed in check in cycle 500: nine/);
    expect(lines).toEqual(["n 0", "n 1", "y is 3", `fell at ${sim.time - 5}`]);
    expect(sim.coverage().points).toMatchObject([{ label: "seen", line: 6, count: 3 }]);
  });

  test("checks of parameters fire when they should", () => {
    const text = `module m #(parameter W = 4) (input [3:0] a, output [3:0] y);
      assign y = a;
      initial if (W == 9) begin $error("W is %0d in %m", W); $finish; end
      initial begin if (W == 10) begin $display("too wide"); $finish; $display("never"); end end
      if (W == 11) $fatal(1, "no %0d", W);
    endmodule`;
    const build = (W) => importText(text, { parameters: { W }, strict: true }, "m.sv");
    expect(listen(build(4)).lines).toEqual([]);
    expect(() => simulate(build(9))).toThrow(/m\.sv:3: Assertion failed in m in cycle 0: W is 9 in m/);
    const lines = [];
    expect(() => simulate(build(10), { print: (line) => lines.push(line) })).toThrow(/m\.sv:4: \$finish ended the run/);
    expect(lines).toEqual(["too wide"]);
    expect(() => build(11)).toThrow(/m\.sv:5: m\S* refuses its parameters: no 11/);
  });

  test("what cannot run is left out with a warning", () => {
    const text = `module sub (input clk); reg r = 1; endmodule
    module m (input clk, input [3:0] a, output logic [3:0] q);
      import "DPI-C" function int outside(input int x);
      property held; @(posedge clk) a |=> ##1 a; endproperty
      first: assert property (held) else $error("no");
      cover property (@(posedge clk) a == 1);
      covergroup group @(posedge clk); coverpoint a; endgroup
      group counted = new();
      final $display("bye");
      initial begin $dumpvars(0, m); $monitor(a); end
      sub u (clk);
      always @(posedge clk) begin
        q <= $test$plusargs("quick") ? 4'd0 : a + 4'd1;
        $fwrite(a, "%d", a); $fwrite(32'h8000_0002, "a is ");
        if ($time > 100) $finish;
        assert ($onehot0(a) && !$isunknown(a));
        $display("%0d %0d %f", a, tb.count, 1.5);
      end
    endmodule`;
    const { module, warnings } = withWarnings(text, { top: "m" });
    expect(warnings.map((each) => Number.parseInt(each, 10)).sort((a, b) => a - b)).toEqual([
      3, 5, 7, 9, 10, 10, 14, 15, 17,
    ]);
    expect(warnings).toContainEqual(expect.stringMatching(/^5: A concurrent assertion .* 1 more in this file/));
    const { lines, sim } = listen(module);
    sim.poke(sim.io.a, 4);
    sim.step();
    sim.expect(sim.io.q, 5);
    expect(lines).toEqual(["a is 4 ? ?"]);
    sim.poke(sim.io.a, 3);
    expect(() => sim.step()).toThrow(/m\.sv:16: Assertion failed/);
  });

  test("a value that only a simulator has is refused where it is used", () => {
    const text = `module m #(parameter NOISY = 0) (input clk, output reg [3:0] q);
      always @(posedge clk) if (NOISY) q <= $random; else q <= 1;
    endmodule`;
    expect(() => importText(text)).not.toThrow();
    expect(() => importText(text, { parameters: { NOISY: 1 } })).toThrow(/m\.v:2: \$random gives the design a value/);
  });
});

onFrontEnds(["slang"], (test) => {
  test("SystemVerilog's strings, structs and void functions print", () => {
    const text = `module m #(parameter string NAME = "core") (input clk);
      typedef struct packed { logic signed [3:0] high; logic [3:0] low; } pair;
      pair p = 8'hf2;
      function automatic void say(int value); $display("%m %0d", value); endfunction
      for (genvar g = 0; g < 2; g++) begin : lane always_ff @(posedge clk) $display("%m"); end
      always_ff @(posedge clk) begin $display("%s ", NAME, NAME, " %d %h", p.high, p); say(3); end
    endmodule`;
    const { lines, sim } = listen(importText(text, { strict: true }, "m.sv"));
    sim.step();
    expect(lines.sort()).toEqual(["core core -1 f2", "m.lane[0]", "m.lane[1]", "m.say 3"]);
  });
});

onFrontEnds(["old"], (test) => {
  const timer = `module m (input clk, input rst, output reg [31:0] n);
    always @(posedge clk) begin
      n <= rst ? 0 : n + 1;
      if (n == 3) $write("no end");
      if (n == 5) assert (rst);
      if (n == 100000000) begin $display(" at %0d", $time); $stop; end
    end
  endmodule`;

  test("Icarus runs the same program alike", () => runsAlike({ engine: icarus }));

  test("a long wait is jumped over, up to its ending", () => {
    const { lines, sim } = listen(importText(timer.replace("n == 5", "0")));
    sim.step(2e9);
    expect([sim.cycle, sim.finished.task, lines]).toEqual([100_000_001, "$stop", ["no end at 1000000020"]]);
  });

  test("a free run knows the time of a falling edge", () => {
    const text = timer.replace("endmodule", 'always @(negedge clk) if (n == 90) $display("%0d", $time); endmodule');
    const module = importText(text.replace("n == 5", "0").replace("n == 3", "0").replace("100000000", "300"));
    const { lines, sim } = listen(module);
    sim.step(1000);
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    simulate(module).step(1000);
    expect(log.mock.calls.flat()).toEqual(lines);
    log.mockRestore();
    expect(lines).toEqual([`${sim.time - 2105}`, ` at ${sim.time}`]);
  });

  test("a line with no end comes when the test returns", async () => {
    const { lines, sim } = listen(importText(timer));
    sim.step(5);
    expect(lines).toEqual([]);
    await Promise.resolve();
    expect(lines).toEqual(["no end"]);
  });

  test("checks: false leaves them all out, on Icarus too", () => {
    const module = importText(timer.replace("100000000", "9"), { checks: false, strict: true });
    for (const engine of [undefined, icarus]) {
      const { lines, sim } = listen(module, { engine });
      sim.step(20);
      sim.expect(sim.io.n, 20);
      expect(sim.finished).toBeUndefined();
      if (!engine) expect(lines).toEqual([]);
    }
  });

  test("each instance has its own path, and a proof finds the failure", () => {
    const child = importText(timer);
    const top = defineModule("Top", { n: output(UInt(32)) }, (io) => {
      const first = instance(child);
      io.n.set(first.n);
      assert(first.n.lt(100));
    });
    const { sim } = listen(top);
    expect(() => sim.step(9)).toThrow(SimulationError);
    expect(() => listen(top).sim.step(9)).toThrow(/m\.v:5: Assertion failed in first in cycle 5\./);
    expect(prove(top, { depth: 10 })).toMatchObject({ status: "failed" });
  });
});
