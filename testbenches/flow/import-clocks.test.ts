import { fileURLToPath } from "node:url";
import { Bool, Clock, clockDomain, defineModule, input, instance, output, reg, UInt, withDomain } from "ferrite-hdl";
import { icarus, importVerilog } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect } from "vitest";
import { importModule } from "../../flow/import/import-verilog.js";
import { elaborate, hasPlainClocks } from "../../hdl/backend.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";
import { lockstep } from "./lockstep.js";

const test = needs("yosys", "iverilog");
const source = (name) => fileURLToPath(new URL(`verilog/${name}.v`, import.meta.url));

/** Its clocks, with the implicit one marked by a star, and its warnings. */
function read(text, options = {}, file = "m.v") {
  const warnings = [];
  const warn = ({ code, location }) => warnings.push(`${code} ${location?.line}`);
  const { module, face } = importModule({ files: [scratch({ [file]: text })(file)], warn, ...options });
  const ports = Object.keys(face.ports).filter((name) => face.ports[name].type.kind === "clock");
  return { module, clocks: [...(face.clock ? [`*${face.clock}`] : []), ...ports].join(" "), warnings };
}

test("both edges, gates, dividers, a switch, latches and memories agree with Icarus", () => {
  const module = importVerilog({ files: [source("clocking")], strict: true });
  lockstep(module, icarus, 400);
});

test("a clock that goes out of a module clocks registers beside it", () => {
  const Gate = importVerilog({ files: [source("clocking")], top: "clock_gate" });
  const Outer = defineModule("Outer", { run: input(Bool), d: input(UInt(4)), sum: output(UInt(4)) }, (io) => {
    const gate = instance(Gate);
    gate.e.set(io.run);
    const early = reg(UInt(4));
    early.set(io.d);
    const sum = withDomain(clockDomain({ clock: gate.g }), () => reg(UInt(4)));
    sum.set(sum.add(early));
    io.sum.set(sum);
  });
  lockstep(Outer, icarus, 100);
});

test("a latch with a reset follows the reset first", () => {
  const { module } = read(`module m (input g, r, input [1:0] d, output reg [1:0] q);
    always @* if (!r) q = 2; else if (g) q = d;
  endmodule`);
  const sim = simulate(module);
  const after = (inputs) => {
    sim.poke(sim.io, inputs);
    return sim.peek(sim.io.q);
  };
  expect([{ g: true, d: 1 }, { r: true }, { g: false }, { d: 3 }, { r: false }].map(after)).toEqual([2, 1, 1, 1, 2]);
});

test("a design with one plain clock stays plain, though the clock has other names inside", () => {
  expect(hasPlainClocks(elaborate(importVerilog({ files: [source("storage")] })).flat)).toBe(true);
});

describe("the clocks are told from the enables", () => {
  const around = (ports, body) => `module m (input ${ports}, d, output reg q, output y);\n${body}\nendmodule`;
  const gated = around("a, b", "wire g = a & b; always @(posedge g) q <= d;");

  test.each([
    ["by name", "clk, go", "wire g = clk & go; always @(posedge g) q <= d;", "*clk"],
    ["by the enable's name", "a, clk_en", "wire g = a & clk_en; always @(posedge g) q <= d;", "*a"],
    ["as the enable is data too", "a, b", "wire g = a & b; always @(posedge g) q <= b;", "*a"],
    ["by a latch", "a, b", "reg l; always @* if (!a) l = b; assign y = a & l; always @(posedge y) q <= d;", "*a y"],
    ["at a multiplexer", "a, b, s", "wire g = s ? a : b; always @(negedge g) q <= d;", "a b"],
    [
      "behind a divider",
      "a, b",
      "reg h; always @(posedge a) h <= !h; wire g = h & b; always @(posedge g) q <= d;",
      "*a",
    ],
    ["where the clock is data too", "a, b", "always @(posedge a) q <= d; assign y = a ? q : b;", "*a"],
  ])("%s", (_, ports, body, clocks) => {
    expect(read(around(ports, body))).toMatchObject({ clocks, warnings: [] });
  });

  test("or else there is a warning, and `clock` or `ports` decides", () => {
    const ports = { b: input(Bool), d: input(Bool), q: output(Bool), y: output(Bool) };
    expect(read(gated)).toMatchObject({ clocks: "", warnings: ["unclear-clock 2"] });
    expect(read(gated, { clock: "b" })).toMatchObject({ clocks: "*b", warnings: [] });
    expect(read(gated, { ports })).toMatchObject({ clocks: "*a", warnings: [] });
    expect(() => read(gated, { clock: "d" })).toThrow('"d" cannot be the clock of m. It can be: a, b.');
  });

  test("a divider's output is a Bool, unless `ports` makes it a clock", () => {
    const text = "module m (input clk, output reg clk_out); always @(posedge clk) clk_out <= !clk_out; endmodule";
    expect(read(text).clocks).toBe("*clk");
    expect(read(text, { ports: { clk_out: output(Clock) } }).clocks).toBe("*clk clk_out");
  });
});

test("only a latch that looks accidental is warned of", () => {
  const text = `\uFEFFmodule m (input clk, a, b, output reg p, q, r, s, t, output reg [1:0] u);
    always @* if (a) p = b;
    always_latch if (a) q = !b;
    always @(a or b) if (b) r <= a;
    always @* if (clk) s = b;
    always @(a or b)
      if (a ^ b) {t, u[0]} = {b, a};
  endmodule`;
  expect(read(text, {}, "m.sv").warnings.sort()).toEqual([2, 7].map((line) => `accidental-latch ${line}`));
  expect(() => read(text, { strict: true }, "m.sv")).toThrow(/m\.sv:2.*p is a latch/s);
});

test("a clock that is made with a blocking assignment is warned of", () => {
  const text = `\`define COUNT(x) x = x + 1
  module divider (input clk, output reg [1:0] count, output reg half, output reg other);
    always_ff @(posedge clk) begin
      \`COUNT(count);
      half <= !half; // half = !half;
      other = !other;
    end
  endmodule
  module m (input clk, d, output reg p, q, output y);
    wire [1:0] count;
    wire half, full = count == 3;
    divider inner (clk, count, half, y);
    always @(posedge full) p <= d;
    always @(posedge half) q <= d;
  endmodule`;
  expect(read(text, {}, "m.sv").warnings).toEqual(["blocking-clock 4"]);
});
