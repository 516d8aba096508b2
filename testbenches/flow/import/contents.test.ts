import { writeFileSync } from "node:fs";
import { icarus, importVerilog } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect } from "vitest";
import { importText, onEachFrontEnd, onFrontEnds } from "../../support/front-ends.js";
import { scratch } from "../../support/scratch.js";
import { lockstep } from "../lockstep.js";

const loops = `
module bank #(parameter SEED = 1, WIDTH = 8, DEPTH = 16) (input clk, we, input [3:0] a, input [7:0] d, output [WIDTH-1:0] y);
  reg [WIDTH-1:0] m [0:DEPTH-1];
  integer i;
  initial for (i = 0; i < DEPTH; i = i + 1) m[i] = i * 3 - SEED;
  always @(posedge clk) if (we) m[a] <= d;
  assign y = m[a];
endmodule
module top (input clk, input [3:0] a, e, input [7:0] d, output [7:0] y0, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, output [69:0] y1);
  wire we = e == 5;
  bank #(.SEED(7)) one (clk, we, a, d, y0);
  bank #(.SEED(9), .WIDTH(70)) two (clk, we, a, d, y1);
  function [7:0] crc(input [7:0] x);
    integer k;
    begin crc = x; for (k = 0; k < 8; k = k + 1) crc = crc[7] ? (crc << 1) ^ 8'h07 : crc << 1; end
  endfunction
  function [7:0] box(input [3:0] x);
    case (x) 0: box = 9; 1: box = 81; 2: box = 3; 3: box = 7; 4: box = 200; 5: box = 6; 6: box = 1; 7: box = 77; 8: box = 5; 9: box = 4; default: box = 13; endcase
  endfunction
  reg [7:0] table_ [15:0], nested [4:19], sums [0:15], signed_ [-8:7], grid [1:4][3:0], picked [0:15];
  reg [7:0] lfsr = 1;
  reg [7:0] count;
  integer i, j;
  initial begin
    count = 3;
    for (i = 0; i < 16; i = i + 1) table_[i] = crc(i) ^ box(i);
    table_[3] = 8'h5a;
    table_[4][6:3] = 4'b1001;
    table_[16] = 1;
    for (i = 0; i < 16; i = i + 4) for (j = i; j < i + 4; j = j + 1) nested[j + 4] = {i[3:0], j[3:0]};
    sums[0] = 1;
    i = 1;
    while (i < 16) begin sums[i] = sums[i - 1] + table_[i]; sums[i][i % 8] = 1; i = i + 1; end
    for (i = -8; i < 8; i = i + 1) begin signed_[i] = lfsr; lfsr = {lfsr[6:0], lfsr[7] ^ lfsr[5]}; end
    for (i = 0; i <= 5; i = i + 1) for (j = 0; j < 4; j = j + 1) grid[i][j] = 16 * i + j;
  end
  initial begin : named
    integer n;
    n = 0;
    repeat (16) begin
      case (n % 4) 0, 1: picked[n] = n; 2: if (n > 8) picked[n] = 100; else picked[n] = 50; default: picked[n] = ~n; endcase
      n = n + 1;
    end
  end
  always @(posedge clk) count <= count + 1;
  assign {y2, y3, y4, y5} = {table_[a], nested[a + 4], sums[a], signed_[$signed(a)]};
  assign {y6, y7, y8} = {grid[a[3:2] + 1][a[1:0]], picked[a], count};

  // These become registers, and some of their words have no driver.
  reg [7:0] line [2:5], twin [2:5];
  initial for (i = 2; i < 6; i = i + 1) begin line[i] = 10 * i; twin[i] = 11 * i; end
  always @(posedge clk) if (we) begin line[2] <= d; twin[2] <= d; line[3] <= line[2]; twin[3] <= twin[2]; end
  assign {y9, y10} = {line[a[1:0] + 2], twin[a[1:0] + 2]};

  genvar g;
  for (g = 0; g < 2; g = g + 1) begin : lane
    reg [3:0] rom [0:15], unread [0:3];
    integer k;
    if (g >= 0) initial for (k = 0; k < 16; k = k + 1) begin rom[k] = k + 5 * g; unread[k] = k; end
    assign y11[4 * g +: 4] = rom[a];
  end
endmodule
`;

const files = {
  "rtl/m.v": `
module rom #(parameter INIT = "never.hex", parameter [8*20-1:0] STEM = "") (input [2:0] a, output [7:0] y);
  reg [7:0] m [0:7];
  integer i;
  initial begin
    for (i = 0; i < 8; i = i + 1) m[i] = 8'hff;
    if (INIT != "") $readmemh(INIT, m);
    if (STEM != "") $readmemb({STEM, ".txt"}, m, 5, 3);
    m[7][3:0] = 2;
  end
  assign y = m[a];
endmodule
module top #(parameter BOOT = "boot.hex") (input [2:0] a, output [7:0] y0, y1, y2, y3, y4);
  rom #(.INIT(BOOT)) given (a, y0);
  rom #(.INIT("")) empty (a, y1);
  rom #(.INIT(""), .STEM("data/bits")) joined (a, y2);
  reg [15:0] wide [11:4];
  reg [7:0] high [0:7];
  integer i;
  initial begin
    $readmemh("placed.hex", wide);
    for (i = 0; i < 8; i = i + 1) high[i] = wide[i + 4][15:8];
  end
  assign {y3, y4} = {high[a], wide[a + 4][7:0]};
endmodule
`,
  "rtl/boot.hex": "3c 7e\n",
  "rtl/data/bits.txt": "1 1_0\n0000_0011",
  "images/placed.hex": "\uFEFF// words\r\n1101 2x0Z /* skip\r\n9999 */ @A 33_03 4404\r\n@7 5505",
};

const inTask = `
module rom #(parameter INIT = "never.hex") (input [2:0] a, output [7:0] y);
  reg [7:0] words [0:7];
  task load;
    begin if (INIT != "") $readmemh(INIT, words, 1, 2); $readmemh("h.hex", words, 4, 5); end
  endtask
  initial load;
  assign #1 y = words[a]; // The delay is warned of, through both of Yosys's runs.
endmodule
module top (input [2:0] a, output [15:0] y);
  rom #("h.hex") given (a, y[7:0]);
  rom #("") empty (a, y[15:8]);
endmodule
`;

const patterns = `
module top #(parameter string INIT = "h.hex") (input [2:0] a, output [31:0] y);
  typedef struct packed { logic [3:0] high, low; } pair;
  logic [7:0] same [8] = '{default: 8'h11};
  logic [7:0] grid [2][4], loaded [8];
  pair pairs [8];
  initial begin
    foreach (grid[i, j]) grid[i][j] = 8'(i * 16 + j);
    pairs = '{default: '0};
    for (int i = 0; i < $size(pairs); i++) pairs[i].low += i;
    loaded = '{default: 1};
    if (INIT != "") $readmemh(INIT, loaded);
  end
  assign y = {same[a], grid[a[2]][a[1:0]], pairs[a], loaded[a]};
endmodule
`;

function contents(sim, output) {
  return Array.from({ length: 8 }, (_, address) => {
    sim.poke(sim.io.a, address);
    return sim.peek(sim.io[output]);
  });
}

const rom = (statement) =>
  `module top (input [2:0] a, output [7:0] y);\nreg [7:0] m [0:7]; integer i;\n${statement}\nassign y = m[a];\nendmodule\n`;

onEachFrontEnd((test) => {
  test("initial blocks fill arrays as in Icarus", () => {
    lockstep(importText(loops, { top: "top" }), icarus, 200);
  });

  test("files are loaded in the order of the source, by any constant name, and an edit is seen", () => {
    const path = scratch(files);
    const load = () =>
      simulate(importVerilog({ files: [path("rtl/m.v")], includeFolders: [path("images")], strict: true }));
    const sim = load();
    expect(contents(sim, "y0")).toEqual([0x3c, 0x7e, 255, 255, 255, 255, 255, 0xf2]);
    expect(contents(sim, "y1")).toEqual([255, 255, 255, 255, 255, 255, 255, 0xf2]);
    expect(contents(sim, "y2")).toEqual([255, 255, 255, 3, 2, 1, 255, 0xf2]);
    expect(contents(sim, "y3")).toEqual([0x11, 0x20, 0, 0x55, 0, 0, 0x33, 0x44]);
    expect(contents(sim, "y4")).toEqual([1, 0, 0, 5, 0, 0, 3, 4]);
    writeFileSync(path("rtl/boot.hex"), "22");
    expect(contents(load(), "y0").slice(0, 2)).toEqual([0x22, 255]);
  });

  test("a file that a task loads is found too", () => {
    const path = scratch({ "top.v": inTask, "h.hex": "3c 7e" });
    const codes = [];
    const sim = simulate(importVerilog({ files: [path("top.v")], warn: ({ code }) => codes.push(code) }));
    expect(codes).toEqual(["ignored-delay"]);
    expect(contents(sim, "y")).toEqual([0, 0x3c, 0x7e, 0, 0x3c3c, 0x7e7e, 0, 0]);
  });
});

onFrontEnds(["slang"], (test) => {
  test("default patterns, foreach and a string parameter fill arrays", () => {
    const path = scratch({ "top.sv": patterns, "h.hex": "3c 7e" });
    const sim = simulate(importVerilog({ files: [path("top.sv")] }));
    const expected = [0x1100003c, 0x1101017e, 0x11020201, 0x11030301, 0x11100401, 0x11110501, 0x11120601, 0x11130701];
    expect(contents(sim, "y")).toEqual(expected);
  });
});

onFrontEnds(["old"], (test) => {
  test("a missing file, too large an array and an endless loop are refused by line", () => {
    expect(() => importText(rom('initial $readmemh("none.hex", m);'))).toThrow(
      "m.v:3: There is no file none.hex to load",
    );
    const huge = "reg big [0:1 << 30]; initial for (i = 0; i <= 1 << 30; i = i + 1) big[i] = 0;";
    expect(() => importText(rom(huge))).toThrow("m.v:3: big has 1073741825 words");
    expect(() => importText(rom("initial while (1) m[0] = 1;"))).toThrow("m.v:3: This loop passes the limit");
  });

  test("a flaw in a file is a warning with its line, and the words before it are loaded", () => {
    const path = scratch({ "m.v": rom('initial $readmemh("m.hex", m, 1, 3);') });
    for (const [text, message, words] of [
      ["1\n2 oops 3", 'm.hex:2: "oops" is not a hexadecimal number', [0, 1, 2, 0, 0]],
      ["1 2 3\n4", "m.hex:2: The addresses 1 to 3 of m have no room", [0, 1, 2, 3, 0]],
      ["// nothing", "m.hex has no words", [0, 0, 0, 0, 0]],
      ["1 @4 2", 'm.hex:1: "@4" is none of the addresses 1 to 3', [0, 1, 0, 0, 0]],
      ["1 1ff 2ff", 'm.hex:1: "1ff" is cut to the 8 bits', [0, 1, 255, 255, 0]],
    ]) {
      writeFileSync(path("m.hex"), text);
      const warnings = [];
      const sim = simulate(importVerilog({ files: [path("m.v")], warn: (warning) => warnings.push(warning) }));
      expect(warnings).toMatchObject([
        { code: "data-file", message: expect.stringContaining(message), location: { line: 3 } },
      ]);
      expect(contents(sim, "y").slice(0, 5)).toEqual(words);
    }
  });
});
