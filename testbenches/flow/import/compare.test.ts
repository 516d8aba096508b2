import { blackBox, defineModule, inout, input, output, UInt } from "ferrite-hdl";
import { compareWithVerilog } from "ferrite-hdl/flow";
import { expect, test } from "vitest";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { compareEdited, pipeline } from "./compared.js";

const withTools = needs("yosys", "iverilog");

withTools("a model agrees with its own Verilog, whose $finish ends nothing", () => {
  const result = compareEdited(pipeline);
  expect(result).toMatchObject({ agrees: true, engine: "icarus", unknownShare: 0, excused: [], strayWires: [] });
  expect(result).toMatchObject({ registers: 3, comparedRegisters: 3, changedRegisters: 3 });
});

withTools("a difference is named where it begins, with its line, and a shorter run repeats it", () => {
  const { agrees, difference, summary } = compareEdited(pipeline, ["8'd1", "8'd2"], { seed: 4 });
  expect(agrees).toBe(false);
  expect(difference).toMatchObject({ model: "8'h01", verilog: "8'h02", location: { line: 3 } });
  expect(difference.signal).toBe("first.seen");
  const cycles = Number(/--engine icarus --seed 4 --cycles (\d+)/.exec(summary)[1]);
  expect(compareEdited(pipeline, ["8'd1", "8'd2"], { seed: 4, cycles }).difference.cycle).toBe(difference.cycle);
  expect(compareEdited(pipeline, ["f00d", "f00e"]).difference).toMatchObject({
    signal: "first.isMagic",
    reached: "first.seen",
    location: { line: 2 },
  });
});

withTools("state with no initial value starts as 0, in memories too", () => {
  const text = `module m (input clk, input [1:0] a, output reg [3:0] y, z, output reg inverse);
    reg stuck;
    reg [3:0] words [0:3];
    always @* inverse = !stuck;
    always @(posedge clk) begin
      stuck <= stuck & a[0];
      if (!stuck) y <= y + 1; else y <= 9;
      words[a] <= words[a] + 1;
      if (words[a] < 3) z <= 1; else z <= 2;
    end
  endmodule`;
  expect(compareEdited(text)).toMatchObject({ agrees: true, unknownShare: 0, excused: [] });
});

withTools("what an if makes of an X is no difference, and hides none", () => {
  const text = `module m (input clk, input [1:0] a, output [3:0] y, output reg [3:0] z);
    reg [3:0] words [0:2], kept [0:1], picked;
    always @(posedge clk) if (words[a] == 0) picked <= 5; else picked <= 6;
    always @(posedge clk) begin kept[a[0]] <= picked; z <= kept[a[1]]; end
    assign y = picked + 4'd1;
  endmodule`;
  const { agrees, excused } = compareEdited(text);
  expect([agrees, excused.toSorted()]).toEqual([true, ["picked", "y", "z"]]);
  expect(compareEdited(text, ["4'd1", "4'd2"]).difference.signal).toBe("y");
  expect(compareEdited(text, ["<= picked;", "<= ~picked;"]).difference.signal).toBe("z");
});

withTools("values at power-up are compared, before any reset", () => {
  const text = `module m (input clk, rst, output reg [3:0] y = 9);
    always @(posedge clk or posedge rst) if (rst) y <= 1; else y <= y + 1;
  endmodule`;
  expect(compareEdited(text, ["= 9", "= 8"]).difference).toMatchObject({ cycle: 0, model: "4'h9", verilog: "4'h8" });
});

withTools("several clocks, falling edges and latches all move", () => {
  const text = `module m (input one, two, open, input [3:0] a, output reg [3:0] x, y, z);
    always @(posedge one) x <= x + a;
    always @(negedge two) y <= x;
    always @* if (open) z = y ^ a;
  endmodule`;
  expect(compareEdited(text)).toMatchObject({ agrees: true, changedRegisters: 3, unknownShare: 0 });
  expect(compareEdited(text, ["negedge two", "negedge one"]).difference.signal).toBe("y");
});

function compareBox(ports, header, body, model) {
  const files = [scratch({ "m.v": `module m (${header}); ${body} endmodule` })("m.v")];
  return compareWithVerilog(blackBox("m", ports, { files, model }), { cycles: 100 });
}

needs("iverilog")("a hand-written model with no clock meets its corner values, and all X does not pass", () => {
  const ports = { a: input(UInt(40)), y: output(UInt(40)) };
  const compare = (body) => compareBox(ports, "input [39:0] a, output [39:0] y", body, (io) => io.y.set(io.a));
  expect(compare("assign y = a;").agrees).toBe(true);
  expect(compare("assign y = &a ? 0 : a;").difference).toMatchObject({ model: "40'hffffffffff" });
  expect(compare("assign y[9:0] = a[9:0];")).toMatchObject({ agrees: true, unknownShare: 0.75 });
  expect(compare("")).toMatchObject({ agrees: false, summary: expect.stringContaining("Nothing was compared") });
});

needs("iverilog")("a pad is compared whoever drives it", () => {
  const ports = { a: input(UInt(4)), pin: inout(4), y: output(UInt(4)) };
  const compare = (enable) =>
    compareBox(
      ports,
      "input [3:0] a, inout [3:0] pin, output [3:0] y",
      `assign pin = ${enable} ? a : 4'bz, y = pin;`,
      (io) => {
        io.pin.out.set(io.a);
        io.pin.enable.set(io.a.bit(0));
        io.y.set(io.pin.in);
      },
    );
  expect(compare("a[0]")).toMatchObject({ agrees: true, unknownShare: 0 });
  for (const wrong of ["1", "0"]) expect(compare(wrong).agrees).toBe(false);
});

test("only a module with Verilog can be compared", () => {
  const module = defineModule("Own", {}, () => {});
  expect(() => compareWithVerilog(module)).toThrow("Own must come from importVerilog");
  expect(() => compareWithVerilog(module, { cycles: 0 })).toThrow("cycles must be a whole number from 1");
});

withTools("one input that makes an edge and ends a reset is a race, but a reset that a register ends is not", () => {
  const scanned = `module m (input clk, scan, b, output reg first, second, late);
    wire [7:0] slow = {~slow[6:0], scan};
    wire cleared = !slow[0], clearedLater = slow[7];
    always @(posedge scan or posedge clearedLater) if (clearedLater) first <= 0; else first <= 1;
    always @(posedge slow[6] or posedge cleared) if (cleared) second <= 0; else second <= 1;
    reg held = 1;
    always @(posedge clk) held <= b;
    always @(posedge clk or posedge held) if (held) late <= 0; else late <= 1;
  endmodule`;
  const { agrees, excused } = compareEdited(scanned);
  expect(agrees).toBe(true);
  expect(excused).not.toEqual([]);
  const edit = ["if (held) late <= 0", "if (held && b) late <= 0"];
  expect(compareEdited(scanned, edit).difference).toMatchObject({ reached: "late" });
});

withTools("a difference says when a glitch on a reset may be its cause", () => {
  const joined = `module m (input clk, a, output reg q = 0);
    reg early = 0, late = 0;
    always @(posedge clk) early <= a;
    always @(posedge clk) late <= early;
    wire cleared = early ^ late;
    always @(negedge clk or posedge cleared) if (cleared) q <= 0; else q <= 1;
  endmodule`;
  expect(compareEdited(joined, ["q <= 1", "q <= a"]).summary).toContain("Icarus acts on a glitch");
  expect(compareEdited(pipeline, ["8'd1", "8'd2"]).summary).not.toContain("glitch");
});
