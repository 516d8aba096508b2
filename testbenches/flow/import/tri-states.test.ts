import { Bool, connect, defineModule, inout, input, instance, output, UInt } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { describePort } from "../../../flow/import/interface.js";
import { onEachFrontEnd } from "../../support/front-ends.js";
import { agreeOnEachChange, imported } from "./agree.js";

const pins = `module buffer (inout pin, input enable, value, output seen);
  bufif1 (pin, value, enable);
  assign seen = pin;
endmodule
module m (input clk, input [3:0] d, enables, inout [3:0] bus, bank, inout drain, twin, idle, listened, always_, inout [1:0] half,
    output [3:0] floats, output reg [3:0] held = 0, inout [39:0] wide, output [15:0] seen);
  assign bus = enables[0] ? d : 'bz;
  genvar i;
  for (i = 0; i < 4; i = i + 1) begin : each buffer buffer (bank[i], enables[i], d[i], seen[i]); end
  assign drain = d[0] ? 1'bz : 1'b0, twin = d[0] ? 1'bz : 1'b0, idle = 1'bz, always_ = d[1], half = {1'bz, d[2]};
  assign floats = enables[1] ? bus : enables[2] ? 4'b1z0z : {4{1'bz}};
  assign wide = enables[3] ? {10{d}} : 40'hz;
  always @(posedge clk) if (enables[2]) held <= d; else if (enables[3]) held <= 4'bzzzz;
  assign seen[15:4] = {wide[39], half, always_, listened, idle, twin, drain, bus};
endmodule`;

const buses = `module source #(parameter USED = 1) (input enable, input [3:0] value, output reg [3:0] y);
  always @* if (USED && enable) y = value; else y = 4'bz;
endmodule
module m (input [2:0] s, input [3:0] a, b, output [3:0] shared, high, low, both, either, output [2:0] bits);
  wire [3:0] bus;
  source first (s[1:0] == 0, a, bus), second (s[1:0] == 1, b, bus);
  source #(0) absent (s[2], a, bus);
  assign bus = s[1] ? a ^ b : 4'hz;
  tri1 [3:0] up; tri0 [3:0] down; wand [3:0] all; wor [3:0] any; wire line; supply1 power; tri turned;
  assign up = s == 1 ? a : 4'bz, up[1:0] = s == 2 ? b[1:0] : 2'bz, down = s[0] ? b : 4'bz;
  assign all = a, all = s[0] ? b : 4'bz, any = a, any = s[1] ? b : 4'bz;
  pullup (line);
  assign line = a[0] ? 1'b0 : 1'bz, line = b[0] ? 1'b0 : 1'bz;
  notif0 (turned, a[1], s[0]);
  bufif1 (turned, b[1], s[0]);
  assign shared = bus + 0, high = up, low = down, both = all, either = any + 0, bits = {line, power, ~turned};
endmodule`;

onEachFrontEnd((test) => {
  test("pins are pads, which agree with Icarus", () => {
    const { module, warnings } = imported(pins);
    expect(
      Object.fromEntries(Object.entries(module.ports).map(([name, port]) => [name, describePort(port)])),
    ).toMatchObject({
      bus: "inout(4)",
      bank: "inout(4, { enablePerBit: true })",
      listened: "inout(1)",
      floats: "inout(4, { enablePerBit: true })",
      seen: "output(UInt(16))",
    });
    expect(warnings).toEqual([]);
    agreeOnEachChange(module, 400);
  });

  test("inner buses, pulls and wired logic agree with Icarus", () => agreeOnEachChange(imported(buses).module, 300));

  test("a pad of an instance goes up to the top's", () => {
    const ports = { pin: inout(4), enable: input(Bool), d: input(UInt(4)), seen: output(UInt(4)) };
    const text =
      "module m (inout [3:0] pin, input enable, input [3:0] d, output [3:0] seen);\nassign pin = enable ? d : 4'bz, seen = pin; endmodule";
    const { module } = imported(text, { ports });
    const Top = defineModule("Top", ports, (io) => {
      const inner = instance(module);
      connect(io.pin, inner.pin);
      connect(inner.enable, io.enable);
      connect(inner.d, io.d);
      connect(io.seen, inner.seen);
    });
    agreeOnEachChange(Top, 150);
    expect(() => imported(text, { ports: { ...ports, pin: inout(3) } })).toThrow(
      "pin is declared as inout(3), but is inout(4).",
    );
  });

  test("a pull on a pin, and an output with Z in an arm of a case, are warned of", () => {
    const { module, warnings } = imported(`module m (inout sda, input [1:0] s,
      output reg [1:0] y);
      pullup (sda);
      always @* case (s) 0: y = 1; 1: y = s + 2'd1; default: y = 2'bz; endcase
    endmodule`);
    expect(warnings.sort()).toEqual(["floating-output 2", "ignored-pull 3"]);
    const sim = simulate(module);
    sim.poke(sim.io.s, 3);
    sim.expect(sim.io.y, 0);
  });

  test("strengths, and two drivers that never let go, are refused by line", () => {
    const refused = (body) => () => imported(`module m (input a, b, inout y);\n${body}\nendmodule`);
    expect(refused("assign (highz1, strong0) y = a;")).toThrow("m.v:2: The strength highz1 cannot be imported.");
    expect(refused("assign y = a; assign y = b;")).toThrow("m.v:2: y has more than one driver.");
  });
});
