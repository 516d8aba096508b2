import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { outline, walk } from "../../../flow/sources/outline.js";
import { preprocess } from "../../../flow/sources/preprocess.js";
import { resolveSources } from "../../../flow/sources/sources.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";

/** `~` stands for the grave accent. */
const withAccents = (text) => text.replaceAll("~", "`");
const read = (files, options = {}) => {
  const path = scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, withAccents(text)])));
  const includeFolders = (options.includeFolders ?? []).map((folder) => path(folder));
  return { path, ...preprocess(resolveSources({ ...options, includeFolders, files: [path("m.v")] })) };
};
const textOf = (tokens) => tokens.map(({ text, isSpaced }) => (isSpaced ? ` ${text}` : text)).join("");
/** White space counts only where it parts two words, or is in a string. */
const wordsOf = (text) => text.match(/"(?:\\.|[^"\\])*"|[\w$']+|\S/g);

const macros = String.raw`
~define WIDTH 8 // Not part of it.
~define EMPTY
~define ADD(a, b = 1) ((a) + (b))
~define JOIN(a, b) a~~_~~b
~define QUOTE(x) ~"x is ~\~"x~\~", in ~WIDTH bits~"
~define LONG(x) first x; \
  /* A comment. */ second x; // Another. \
  third
~define CHOICE(x) \
  ~ifdef WIDTH yes x \
  ~else no x \
  ~endif
~define CALLER ~ADD
~define HEX(v) 8'h~~v
~define NONE() nothing
~define MAKER(name) ~define name 77
~define FILE "inner.vh"
a = ~WIDTH'd3 + ~ADD(f(1, 2), {3, 4}) + ~ADD(5) + ~ADD(6, ) + ~ADD(~ADD(7, 8), "a, b)");
~JOIN(one, two) ~QUOTE(word) ~EMPTY ~LONG(q)
~CHOICE(1) ~CALLER(1, 2) ~HEX(1f) ~NONE() "~WIDTH" /* ~ifdef */
~ADD (
  9, // Nine.
  10)
~ifdef MISSING ~UNKNOWN ~ifdef WIDTH a ~else b ~endif
~elsif GIVEN given ~GIVEN
~else other
~endif
~undef WIDTH
~ifndef WIDTH gone ~endif
~include ~FILE
~include "inner.vh"
line ~__LINE__
`;

needs("verilator")("gives the words that Verilator's preprocessor does", () => {
  const files = { "m.v": macros, "headers/inner.vh": "~ifndef ONCE\n~define ONCE\ninner\n~endif" };
  const { path, tokens } = read(files, { defines: { GIVEN: "4 + 4", MISSING: false }, includeFolders: ["headers"] });
  const args = ["-E", "-P", "-DGIVEN=4 + 4", `-I${path("headers")}`, path("m.v")];
  const theirs = execFileSync("verilator", args, { encoding: "utf8" });
  expect(wordsOf(textOf(tokens))).toEqual(wordsOf(theirs));
  expect(textOf(tokens)).toContain("one_two");
});

// Verilator departs from the standard here.
test("a macro's argument is not put into a string", () => {
  expect(textOf(read({ "m.v": '~define KEEP(x) "x stays" x\n~KEEP(z)' }).tokens)).toBe(' "x stays" z');
});

test("a condition needs no name where it is left out", () => {
  expect(textOf(read({ "m.v": "~ifdef FORMAL\n~ifdef 0\na\n~endif\nb\n~endif\nc" }).tokens)).toBe(" c");
  expect(() => read({ "m.v": "\n~ifdef 0\n~endif" })).toThrow("m.v:2: `ifdef needs the name of a macro");
});

test("a name and a macro right beside it are one word", () => {
  const { tokens } = read({ "m.v": '~define N 8\n~define Q(x) ~"~N x~"\ncore_~N ~N\'d1 a~Q(b)' });
  expect(tokens.map(({ text }) => text)).toEqual(["core_8", "8", "'d1", "a", '"8 b"']);
});

test("a byte order mark and CRLF change no word and no line", () => {
  const files = (change) => ({ "m.v": change(macros), "inner.vh": change("inner\n") });
  const places = (change) => read(files(change)).tokens.map(({ text, line }) => `${text} ${line}`);
  expect(places((text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`)).toEqual(places((text) => text));
});

test("a word has its own place, or that of the macro's use, and only the files that were opened are listed", () => {
  const { path, tokens, texts } = read({
    "m.v": '~define A x \\\n y\n~ifdef NO\n~include "not.vh"\n~endif\n  ~A z\n~include "is.vh"',
    "is.vh": "\n w",
    "not.vh": "",
  });
  expect(tokens.map(({ text, file, line, column }) => [text, file, line, column])).toEqual([
    ["x", path("m.v"), 6, 3],
    ["y", path("m.v"), 6, 3],
    ["z", path("m.v"), 6, 6],
    ["w", path("is.vh"), 2, 2],
  ]);
  expect([...texts.keys()]).toEqual([path("m.v"), path("is.vh")]);
});

describe("names the line of", () => {
  test.each([
    ["an unknown macro", "\n~SIZE", "m.v:2: The macro SIZE is not defined. Give it in `defines`"],
    ["a missing include", '\n~include "no.vh"', "m.v:2: There is no file no.vh to include."],
    ["an open condition", "\n~ifdef A\n", "m.v:2: This condition has no end."],
    ["a stray else", "\n~else", "m.v:2: This `else follows no `ifdef."],
    ["an open comment", "\n/* a", "m.v:2: This comment has no end."],
    ["a macro that uses itself", "~define A ~A\n~A", "m.v:2: `A uses itself"],
    ["a file that includes itself", '\n~include "m.v"', "m.v:2: m.v includes itself"],
    ["too many arguments", "~define A(x) x\n~A(1, 2)", "m.v:2: `A takes 1 argument, but is given 2."],
    ["too few", "~define A(x, y) x\n~A(1)", "m.v:2: `A needs a value for its argument y."],
    ["arguments with no end", "~define A(x) x\n~A(1", "m.v:2: This macro's arguments have no end."],
  ])("%s", (_, text, message) => {
    expect(() => read({ "m.v": text })).toThrow(message);
  });
});

test("the outline follows statements through labels, attributes and a dangling else", () => {
  const { tokens } = read({
    "m.v": `module m import p::*; #(parameter W = 1) (input a);
      (* keep *) reg [1:0] r;
      function automatic [W:0] f(input x); return x; endfunction : f
      property p; a |=> a; endproperty
      for (genvar i = 0; i < 2; i++) begin : lane
        always @(*) unique casez (r) a ? 1 : 2, 3: r = 0; default ; endcase
      end
      always @(posedge a) if (a) safe: assert (r) else $error("no"); else #1.5ns r <= 1;
    endmodule`,
  });
  const lines = Array.from(walk(outline(tokens)), ([{ kind, keyword, name }, around]) =>
    `${" ".repeat(around.length)}${kind} ${keyword} ${name ?? ""}`.trimEnd(),
  );
  expect(lines.join("\n")).toBe(`unit module m
 simple reg
 subroutine function f
  simple return
 opaque property
 loop for
  block begin lane
   procedure always
    timing @
     case casez
      arm a
       simple r
      arm default
       simple ;
 procedure always
  timing @
   if if
    assertion assert safe
     simple
     simple $error
    timing #
     simple r`);
});
