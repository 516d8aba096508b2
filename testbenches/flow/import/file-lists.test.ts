import { relative } from "node:path";
import { importVerilog } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { afterEach, expect, test, vi } from "vitest";
import { expandLists, resolveSources } from "../../../flow/sources/sources.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";

afterEach(() => vi.unstubAllEnvs());

const empty = { "a.v": "", "b.v": "", "my rtl/c.v": "", "inc/x.vh": "", "more/y.vh": "" };

/** Reads `list.f`, and gives paths from its folder. */
function read(list, files = {}, options = {}, workingFolder = "elsewhere") {
  const path = scratch({ ...empty, "list.f": list, ...files });
  vi.stubEnv("ROOT", path());
  const found = expandLists({ files: [path("list.f")], ...options }, path(workingFolder));
  const short = (paths) => paths.map((each) => relative(path(), each));
  return { ...found, files: short(found.files), includeFolders: short(found.includeFolders) };
}

test.each([
  ["lines", "a.v\nb.v\n"],
  ["one line", "a.v b.v"],
  ["a BOM and CRLF", "\uFEFFa.v\r\n\r\n\tb.v \r\n"],
  ["comments", "# all\n// of\na.v// it /*\n/* gone.v\n*/ b.v # too"],
  ["joined lines", "a.v \\\r\n b.v"],
  ["quotes", "\"a.v\" './b.v'"],
  ["variables", `$ROOT/a.v \${ROOT}//b.v $(ROOT)/a.v`],
  ["Windows's slashes", ".\\a.v\ninc\\..\\b.v"],
  ["other tools' words", '-Wall --cc -j 4 --Mdir out lint.vlt a.v -CFLAGS "-O2 -g" tb.cpp +v2k -sv b.v -l run.log'],
])("a list with %s", (_, list) => expect(read(list).files).toEqual(["a.v", "b.v"]));

test.each(['"my rtl/c.v"', "my rtl/c.v // as Icarus has it", "my\\ rtl/c.v"])("a name with a space: %s", (list) => {
  expect(read(`${list}\na.v`).files).toEqual(["my rtl/c.v", "a.v"]);
});

test("macros and folders, of which the options' own win", () => {
  const list = String.raw`+define+A=1+B+C=8'hff -DD=2 -D E -DGONE -UGONE +define+F="a+b.hex" -DG=\"g\" -DH='"h i"'
    +define+I=$clog2(8)+OFF+J= +incdir+inc+absent+ -Imore a.v`;
  const { defines, includeFolders } = read(list, {}, { defines: { A: 5n, OFF: false } });
  const strings = { F: '"a+b.hex"', G: '"g"', H: '"h i"' };
  expect(defines).toEqual({ A: "5", B: "1", C: "8'hff", D: "2", E: "1", ...strings, I: "$clog2(8)", J: "" });
  expect(includeFolders).toEqual(["inc", "more", ""]);
});

test("a path starts beside its list, above it, or at the working folder", () => {
  const files = { "ip/one.txt": "a.v b.v d.v", "ip/a.v": "", "ip/two.F": "../a.v", "work/d.v": "" };
  expect(read("-f ip/one.txt\n-F\nip/two.F ip/two.F", files, {}, "work").files).toEqual([
    "ip/a.v",
    "b.v",
    "work/d.v",
    "a.v",
  ]);
});

test("a path that simulators would read otherwise is refused, unless -F settles it", () => {
  const path = scratch({ "ip/list.f": "a.v", "ip/a.v": "", "a.v": "" });
  const list = relative(".", path("ip/list.f"));
  expect(() => expandLists({ files: [list] }, path())).toThrow(/list.f:1.*a.v could be .*ip\/a.v or /);
  expect(expandLists({ files: ["-F", list] }, path()).files).toEqual([path("ip/a.v")]);
});

test("a list's parameters are for its own top", () => {
  const list = 'a.v --top-module bench -GN=3 +parameter+bench.S="s" -GW=4\'d2';
  expect(read(list, {}, { parameters: { W: 1 } })).toMatchObject({ top: "bench", parameters: { N: 3, S: "s", W: 1 } });
  expect(read(list, {}, { top: "core" })).toMatchObject({ top: "core", parameters: undefined });
});

test.each([
  ["a.v\ngone.v", /list.f:2.*no file gone.v beside this list/],
  ["\n\n-f other.f", /other.f:1.*list.f includes itself/],
  ["$NOT_SET/a.v", /list.f:1.*NOT_SET is not in the environment/],
  ["a.v\n-pvalue_x", /list.f:2.*does not know -pvalue_x/],
  ["a.v +integer-width+16", /does not know \+integer-width/],
  ["a.v -v", /-v needs a value/],
  ["a.v /* b.v", /comment has no end/],
  ['"a.v\nb.v', /quote has no end/],
  ["+define+3D", /3D is not a macro/],
  ['+define+W="8"', /a number to Verilator, and a string to Icarus/],
  ["a.v -GW=4'd2", /not to 4'd2/],
  ["x.vhd", /VHDL/],
  ["// nothing", /list.f names no Verilog file/],
  [Buffer.from("\uFEFFa.v", "utf16le"), /Save it as UTF-8/],
])("a bad list: %s", (list, message) => {
  expect(() => read(list, { "other.f": "-f list.f", "x.vhd": "" })).toThrow(message);
});

test.each([
  [{ defines: ["A=1"] }, /defines must be an object/],
  [{ defines: { "A=1": true } }, /"A=1" cannot be the name of a macro/],
  [{ defines: { A: "1\n2" } }, /macro A must be one line/],
  [{ defines: { A: undefined } }, /macro A must be one line/],
  [{ includeFolders: "inc" }, /includeFolders must be a list of paths/],
  [{ includeFolders: ["absent"] }, /no folder absent/],
])("bad options: %j", (options, message) => {
  expect(() => resolveSources({ files: ["a.v"], ...options })).toThrow(message);
});

const library = {
  "a.v": "module main (input [7:0] a, output [7:0] y); wire [7:0] b; twice t (a, b); `LAST #(3) p (b, y); endmodule",
  "lib/twice.vlib": "module twice (input [7:0] a, output [7:0] y); sum s (a, a, y); endmodule",
  "lib/sum.v": "module sum (input [7:0] a, b, output [7:0] y); assign y = a + b; endmodule",
  "lib/y.v": "This is never read: `absent",
  "cells.v":
    "module spare; endmodule module plus #(parameter N = 0) (input [7:0] a, output [7:0] y); assign y = a + N; endmodule",
  "unused.v": "module unused; endmodule",
};
const libraryList = "-y lib +libext+.vlib -v cells.v -v unused.v +define+LAST=plus a.v";

test("only the libraries that are needed are listed, and a package before its use", () => {
  expect(read(libraryList, library).files).toEqual(["a.v", "lib/twice.vlib", "cells.v", "lib/sum.v"]);
  expect(read("-y lib --top sum", library).files).toEqual(["lib/sum.v"]);
  const files = { "b.v": "module b; wire w = p::C; endmodule", "inc/p.sv": "package p; endpackage" };
  expect(read("+incdir+inc a.v b.v", files).files).toEqual(["a.v", "inc/p.sv", "b.v"]);
  expect(() => read(`${libraryList} b.v`, { ...library, "b.v": "module spare; endmodule" })).toThrow(
    /list.f:1.*cells.v is needed, but defines spare/,
  );
});

needs("yosys")("importVerilog takes a list, and no library's module is the top", () => {
  const sim = simulate(importVerilog({ files: [scratch({ ...library, "all.flist": libraryList })("all.flist")] }));
  sim.poke(sim.io.a, 20);
  sim.expect(sim.io.y, 43);
});
