/** What the language cases ask of errors and of the Verilog's text. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Bool, defineModule, emitVerilog, input, output, pack, SInt, UInt, Vec, wire } from "ferrite-hdl";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { runTool } from "../../../flow/tools.js";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { Busy, Colliding, FormulaModule, Indexed, Keywords, Roms } from "./designs.js";
import { formulas } from "./formulas.js";

const formula = (start: string) =>
  FormulaModule(Object.entries(formulas).filter(([title]) => title.startsWith(start))[0][1]);

test("L3: comparing unsigned with signed is refused, with the signal and the line", () => {
  const Mixed = defineModule("Mixed", { u: input(UInt(32)), s: input(SInt(32)), y: output(Bool) }, (io) =>
    io.y.set(io.u.lt(io.s as never)),
  );
  expect(() => emitVerilog(Mixed)).toThrow(/`s`/);
  expect(() => emitVerilog(Mixed)).toThrow(/text\.test\.ts:\d+/);
});

test("L4: a quotient of 0 is no negative zero", () => {
  const sim = simulate(formula("L4"));
  sim.poke(sim.io.given, { v0: -3, v1: 4 });
  expect(sim.peek(sim.io.fromPorts.v0)).toBe(0);
});

test("L5: a port of no bits is left out", () => {
  expect(emitVerilog(formula("L5"))).not.toMatch(/input|-1:0/);
});

test.each([31, 32, 33, 53, 54, 64, 65])(
  "L6: a poke that does not fit %i bits, or is not exact, names the port",
  (width) => {
    const sim = simulate(formula(`L6: ${width}`));
    expect(() => sim.poke(sim.io.given.v0, 2n ** BigInt(width))).toThrow(/given\.v0/);
    expect(() => sim.poke(sim.io.given.v0, 2 ** 53 + 2)).toThrow(/given\.v0/);
  },
);

needs("iverilog")("L9: keywords are renamed alike in header and instance, for both languages", () => {
  const text = emitVerilog(Keywords);
  expect(text).toContain("input wire [3:0] logic_,");
  expect(text).toMatch(/Xor buf_ \(\s+\.table_\(table_\),\s+\.logic_\(logic_\)/);
  const path = scratch({ "keywords.v": text });
  for (const language of ["-g2005", "-g2012"]) runTool("iverilog", [language, "-t", "null", path("keywords.v")]);
});

test("L10: equal definitions are shared, and others renamed", () => {
  const text = emitVerilog(Roms());
  expect(text.match(/^module \w+/gm)).toEqual(["module Rom_rom", "module Rom_rom_1", "module Roms"]);
  expect(text.match(/(?<=^ {2})Rom\w*/gm)).toEqual(["Rom_rom", "Rom_rom_1", "Rom_rom"]);
});

test("L11: the choice of old or new data changes the Verilog", () => {
  expect(emitVerilog(Colliding("new"))).not.toBe(emitVerilog(Colliding("old")));
});

test("L16: the same bytes in fresh processes, twice over, and after another design", () => {
  const script = fileURLToPath(new URL("print-busy.ts", import.meta.url));
  const fresh = (LANG: string) =>
    execFileSync(process.execPath, ["--import", "tsx", script], { encoding: "utf8", env: { ...process.env, LANG } });
  const texts = [fresh("C"), fresh("tr_TR.UTF-8"), emitVerilog(Busy()), emitVerilog(Busy())];
  emitVerilog(Indexed(5));
  for (const text of texts) expect(text).toBe(emitVerilog(Busy()));
});

test("L18: a real loop is refused, with the signals around it", () => {
  const Ring = defineModule("Ring", { p: input(UInt(4)), y: output(UInt(5)) }, (io) => {
    const c = wire(Vec(5, Bool));
    c[0].set(c[4]);
    for (let i = 0; i < 4; i++) c[i + 1].set(c[i].and(io.p.bit(i)));
    io.y.set(pack(c));
  });
  for (const part of ["combinational loop", "`c[0]`", "`c[1]`", "`c[2]`", "`c[3]`", "`c[4]`", "text.test.ts:"]) {
    expect(() => simulate(Ring)).toThrow(part);
  }
});
