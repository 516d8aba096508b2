import { readFileSync } from "node:fs";
import { DesignError, defineModule, emitVerilog, type Fault, input, memory, output, reg, UInt } from "ferrite-hdl";
import { exportProject } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { afterEach, expect, test, vi } from "vitest";
import { warningCodes } from "../../../hdl/warnings/finding.js";
import { codesOf } from "./support.js";

const Byte = UInt(8);
const Stuck = () =>
  defineModule("Stuck", { count: output(Byte) }, (io) => {
    const counts = [1, 2].map((init) => reg(Byte, { init }));
    io.count.set(counts[0].add(counts[1]));
  });

afterEach(() => vi.restoreAllMocks());

test("a design with a warning still works, and the warning is printed once, on standard error", () => {
  const errors = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const sim = simulate(Stuck());
  sim.expect(sim.io.count, 3);
  expect(emitVerilog(Stuck())).toContain("module Stuck");
  expect(errors).toHaveBeenCalledOnce();
  expect(errors.mock.calls[0][0]).toMatch(
    /^warning: \S*review.test.ts:12:\d+: Nothing sets .*Set it with .*`\/\/ ferrite-ignore unset-register: why`/s,
  );
});

const project = (module, options) => exportProject(module, { ...options, tool: "yosys" });

test.each([
  ["simulate", simulate],
  ["emitVerilog", emitVerilog],
  ["exportProject", project],
])("%s gives it to a callback every time, and throws it under strict", (_name, use) => {
  const heard: Fault[] = [];
  for (const _ of [1, 2]) use(Stuck(), { warn: (warning) => heard.push(warning) });
  expect(heard.map(({ code }) => code)).toEqual(["unset-register", "unset-register"]);
  expect(() => use(Stuck(), { strict: true })).toThrow(DesignError);
  expect(() => use(Stuck(), { strict: "yes" as never })).toThrow("strict must be true or false");
  expect(() => use(Stuck(), { warn: false as never })).toThrow("warn must be a function");
});

test("a memory that a test may load is empty only in the Verilog", () => {
  const Rom = defineModule("Rom", { address: input(Byte), word: output(Byte) }, (io) =>
    io.word.set(memory(Byte, { depth: 256 }).read(io.address)),
  );
  simulate(Rom, { strict: true });
  expect(() => emitVerilog(Rom, { strict: true })).toThrow("has no write port and no contents");
});

test("a waiver covers its line, or the next, or a helper's call, and only the codes that it names", () => {
  const helper = () => reg(Byte);
  const Waived = defineModule("Waived", { out: output(Byte) }, (io) => {
    const use = (value: UInt) => io.out.set(value);
    use(reg(Byte)); // ferrite-ignore
    use(reg(Byte)); // here
    // ferrite-ignore unset-register: a test forces it
    use(reg(Byte));
    use(reg(Byte)); // ferrite-ignore: well-known to be a constant
    use(reg(Byte)); // ferrite-ignore narrow-index, unset-register
    // ferrite-ignore narrow-index: not the unset-register
    use(reg(Byte)); // here
    use(helper()); // ferrite-ignore
    use(reg(Byte)); // ferrite-ignore narrow-adress: a misspelt code is not a reason
  });
  expect(codesOf(Waived)).toEqual(["unset-register", "unset-register", expect.stringContaining("narrow-adress")]);
});

test("the manual has a row for each code", () => {
  const page = readFileSync(new URL("../../../docs/warnings.md", import.meta.url), "utf8");
  expect([...page.matchAll(/^\| `([a-z-]+)`/gm)].map(([, code]) => code)).toEqual(warningCodes);
});
