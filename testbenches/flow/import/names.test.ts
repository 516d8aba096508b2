import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { icarus, importVerilog } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { importText, onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { expectSamePaths, soc, text } from "./names-design.js";

/** The last value of each variable, by its scopes, name and range. */
function readVcd(file) {
  const [head, body] = readFileSync(file, "utf8").split("$enddefinitions");
  const values = new Map([...body.matchAll(/^(?:b(\S+) |([01xz]))(\S+)$/gm)].map(([, a, b, code]) => [code, a ?? b]));
  const scopes = [];
  const found = {};
  for (const [kind, , name, code, ...words] of head.split("$end").map((line) => line.trim().split(/\s+/))) {
    if (kind === "$scope") scopes.push(name);
    if (kind === "$upscope") scopes.pop();
    if (kind === "$var") found[[...scopes, ...words].join(" ")] = Number.parseInt(values.get(code), 2);
  }
  return found;
}

onEachFrontEnd((test) => {
  test("a waveform has the scopes, nets and values that Icarus dumps", () => {
    const bench = `module bench;
      reg clk = 0; reg [3:0] x = 3;
      top top(.clk(clk), .x(x));
      initial begin $dumpfile("theirs.vcd"); $dumpvars(0, top); #1 clk = 1; #1 clk = 0; #1 clk = 1; #1; end
    endmodule`;
    const at = scratch({ "m.v": text, "bench.v": bench });
    execFileSync("iverilog", ["-g2012", "-o", "bench", "bench.v", "m.v"], { cwd: at(".") });
    execFileSync("vvp", ["bench"], { cwd: at(".") });
    const sim = simulate(importVerilog({ files: [at("m.v")] }), { vcd: at("ours.vcd") });
    sim.poke(sim.io.x, 3);
    sim.step(2);
    sim.close();
    const theirs = Object.entries(readVcd(at("theirs.vcd"))).map(([name, value]) => [
      name.replace("bench ", ""),
      value || 0,
    ]);
    expect(theirs.length).toBeGreaterThan(40);
    expect(readVcd(at("ours.vcd"))).toEqual(Object.fromEntries(theirs));
  });

  test("a poke reaches the variable that the source assigns, and no twin of it", () => {
    const sim = simulate(importText(text, { top: "cpu" }));
    const peek = (...paths) => paths.map((path) => sim.peek(sim.signal(path)));
    sim.poke(sim.signal("pc"), 9);
    sim.poke(sim.signal("split"), 0xa5);
    sim.poke(sim.signal("twin1"), 1);
    sim.poke(sim.signal("lane[1].u.q"), 2);
    expect(peek("alu.result", "split", "twin2", "lane[1].o", "y")).toEqual([9, 0xa5, 0, 2, 0xa ^ 5 ^ 1 ^ 2 ^ 15]);
    sim.poke(sim.signal("pc_reg"), 4);
    expect(peek("pc", "split_7_4_reg", "split_8_4_reg", "odd.name")).toEqual([4, 5, 0xa, 0]);
    expect(() => sim.poke(sim.signal("sum"), 1)).toThrow("sum is driven by logic");
    expect(() => sim.poke(sim.signal("y"), 1)).toThrow("y is an output");
    expect(() => sim.peek(sim.signal("alu.clk"))).toThrow(
      'cpu has no signal "alu.clk". alu has the signals a, b, result.',
    );
    expect(String(sim.explain(sim.signal("alu.result")))).toMatch(/m\.v:5.*assign result = a \+ b;/);
  });

  test("inside a Ferrite design, paths go on through the Verilog's instances, and a force reaches the readers", () => {
    const sim = simulate(soc());
    const peek = (...paths) => paths.map((path) => sim.peek(sim.signal(`core.${path}`)));
    sim.poke(sim.io.x, 1);
    sim.force(sim.signal("core.cpu.alu.result"), 7);
    sim.step();
    expect(peek("pc", "other", "cpu.debug")).toEqual([7, 8, 1]);
    sim.release(sim.signal("core.cpu.alu.result"));
    sim.force(sim.signal("core.cpu.split"), 0x3c);
    sim.step();
    expect(peek("pc", "cpu.split")).toEqual([8, 0x3c]);
    expect(sim.memory("core.cpu.mem").read(1)).toBe(7);
    sim.release(sim.signal("core.cpu.split"));
    sim.step();
    const before = sim.peek(sim.io.y);
    expect(peek("cpu.split")).toEqual([0xe1]);
    sim.force(sim.signal("core.cpu.wide"), 0);
    expect(sim.peek(sim.io.y)).toBe(before ^ 14);
    expect(() => sim.force(sim.signal("core.cpu.wide"), 0x10)).toThrow("some of its bits are constant");
    expect(() => sim.signal("core.cpu.alu.reslt")).toThrow('Did you mean "core.cpu.alu.result"?');
    expect(() => sim.signal("core.cpu.ula.result")).toThrow(
      /core\.cpu has the signals .* Its instances are .*lane\[1\]/,
    );
    expect(() => sim.memory("core.cpu.mam")).toThrow('Did you mean "core.cpu.mem"?');
  });

  test("the elements of an array of nets or registers have their own paths", () => {
    const sim = simulate(
      importText(`module m(input clk, rst, input [3:0] x, output [3:0] y);
        localparam N = 2;
        wire [3:0] up [0:N-1], down [N:1], m [0:1];
        reg [3:0] regs [1:2], delays [0:1];
        assign up[0] = x, up[1] = ~x, down[1] = x + 1, down[2] = x + 2;
        always @(posedge clk or posedge rst) if (rst) begin regs[1] <= 0; regs[2] <= 0; end
          else begin regs[1] <= up[1]; regs[2] <= regs[1]; end
        always @(posedge clk) begin delays[0] <= x; delays[1] <= delays[0]; end
        assign y = regs[2] + delays[1];
      endmodule`),
    );
    const peek = (...paths) => paths.map((path) => sim.peek(sim.signal(path)));
    sim.poke(sim.io.x, 3);
    sim.poke(sim.signal("regs[1]"), 6);
    sim.poke(sim.signal("delays[0]"), 1);
    sim.step();
    expect(peek("up[0]", "up[1]", "down[1]", "down[2]", "regs[1]", "delays[0]", "y")).toEqual([3, 12, 4, 5, 12, 3, 7]);
    expect(peek("up")).toEqual([{ 0: 3, 1: 12 }]);
  });

  test("logic that reaches no output changes neither the ports nor whether a design imports", () => {
    const warnings = [];
    const module = importText(
      `module m(input clk, strobe, a, output reg y);
        always @(posedge clk) y <= a;
        reg strobed, late, held;
        always @(posedge strobe) strobed <= a;
        always @(negedge clk) late <= a;
        always @* if (a) held = strobe;
        wire ring = ~ring & a, gated = clk & a, follower = ~strobed, fine = ~a;
      endmodule`,
      { warn: (warning) => warnings.push(warning) },
    );
    const sim = simulate(module);
    expect([module.ports.strobe.type.kind, warnings, sim.peek(sim.signal("fine"))]).toEqual(["bool", [], 1]);
    for (const name of ["strobed", "late", "held", "ring", "gated", "follower"]) {
      expect(() => sim.signal(name)).toThrow(`"${name}" has no value in the model of m`);
    }
  });
});

onFrontEnds(["slang"], (test) => {
  test("structs, interfaces and arrays in ports have paths", () => {
    const text = `interface link; logic [3:0] count; endinterface
      module part(input clk, input logic [3:0] pair [2], link bus);
        struct packed { logic [3:0] high, low; } both;
        function [3:0] same(input [3:0] given); same = given; endfunction
        always_ff @(posedge clk) begin both.high <= same(pair[0]); both.low <= pair[1]; bus.count <= both.high; end
      endmodule
      module m(input clk, input [3:0] x, output [3:0] y);
        link bus();
        part part(clk, '{x, ~x}, bus);
        assign y = bus.count;
      endmodule`;
    const sim = simulate(importText(text, {}, "m.sv"));
    sim.poke(sim.io.x, 3);
    sim.poke(sim.signal("part.both"), 0x70);
    sim.step();
    const paths = ["part.pair[0]", "part.pair[1]", "part.both", "bus.count"];
    expect(paths.map((path) => sim.peek(sim.signal(path)))).toEqual([3, 12, 0x3c, 7]);
    expect(() => sim.signal("part.same.given")).toThrow("has no signal");
  });
});

needs("yosys", "iverilog")("the same paths reach into the Verilog on Icarus", () => expectSamePaths(icarus));
