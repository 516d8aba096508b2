import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { boardTop } from "../../flow/boards/board-top.js";
import { exportProject, icebreaker, synthesize } from "../../flow/index.js";
import { Bool, Clock, clockDomain, defineModule, input, output, reg, UInt, withDomain } from "../../hdl/index.js";
import { simulate } from "../../sim/index.js";
import { BehindPll, twoClockBoard as board, LoneClock, SecondClock } from "../support/clocked-designs.js";
import { needs } from "../support/requirements.js";

const routing = needs("yosys", "nextpnr-ice40", "icepack");

const projectOf = (module, options) => exportProject(module, { tool: "yosys", board, ...options }).files;
const clockLines = (module, options) =>
  projectOf(module, options)["pins.pcf"].match(/^set_frequency .*|^set_io \w+ (35|20)$/gm);

test("a second clock goes to its own pin, at the speed that it is given", () => {
  const wanted = ["set_io clock 35", "set_io ext 20", "set_frequency clock 12", "set_frequency ext 25"];
  expect(clockLines(SecondClock(), { mhz: { ext: 25 } })).toEqual(wanted);
  expect(clockLines(SecondClock(), { mhz: 25 })).toEqual(wanted);
  expect(projectOf(SecondClock(), { mhz: 25 })["rtl/SecondClockTop.v"]).toContain(".ext(ext)");
  expect(clockLines(LoneClock("ext"), { mhz: 5 })).toEqual(
    expect.arrayContaining(["set_io ext 20", "set_frequency ext 5"]),
  );
});

test.each(["yosys", "fusesoc"])("a %s project asks for a second clock's speed", (tool) => {
  expect(() => projectOf(SecondClock(), { tool })).toThrow("--mhz ext=");
  expect(() => projectOf(SecondClock(), { tool, mhz: { clock: 12 } })).toThrow("--mhz ext=");
});

test("a clock whose pin was chosen by hand needs no speed, and gets a warning", () => {
  const { files, warnings } = exportProject(SecondClock("other"), { tool: "yosys", board, pins: { other: "ext" } });
  expect(files["pins.pcf"]).toMatch(/set_io other 20\n[\s\S]*set_frequency other 12\n/);
  expect(warnings).toEqual([expect.stringContaining("--mhz other=MHZ")]);
});

test("an implicit clock or reset that is named after another pin gets a warning", () => {
  const warningsOf = (names, pins) => {
    const Started = defineModule("Started", {}, () => void reg(Bool, { init: false }).set(true), names);
    return exportProject(Started, { tool: "yosys", board, pins }).warnings;
  };
  expect(warningsOf({ clock: "ext" })).toEqual([expect.stringContaining("ext: input(Clock)")]);
  expect(warningsOf({ reset: "rx" })).toEqual([expect.stringContaining("--pin reset=rx")]);
  expect(warningsOf({ clock: "oscillator", reset: "rx" }, { reset: "rx" })).toBeUndefined();
});

test("the reset of a second clock comes on that clock, however slow it is", () => {
  const Slow = defineModule("Slow", { ext: input(Clock), clear: input(Bool), leds: output(UInt(2)) }, (io) =>
    withDomain(clockDomain({ clock: io.ext, reset: io.clear }), () => {
      const count = reg(UInt(2), { init: 0 });
      count.set(count.add(1));
      io.leds.set(count);
    }),
  );
  const sim = simulate(boardTop(Slow, board, { leds: ["tx", "led"] }).module, { clocks: { clock: 10, ext: 10_000 } });
  const counts = Array.from({ length: 5 }, () => {
    sim.step(1, { clock: sim.io.ext });
    return sim.peek(sim.io.leds);
  });
  expect(counts).toEqual([0, 0, 1, 2, 3]);
});

test("a second clock with no pin shares the oscillator, with a warning until that is confirmed", () => {
  const warningsOf = (module, pins) => exportProject(module, { tool: "yosys", board, pins }).warnings;
  expect(clockLines(SecondClock("other"))).toEqual(["set_io clock 35", "set_frequency clock 12"]);
  expect(warningsOf(SecondClock("other"))).toEqual([expect.stringContaining("--pin other=clock")]);
  expect(warningsOf(SecondClock("other"), { other: "clock" })).toBeUndefined();
  expect(warningsOf(LoneClock("other"))).toBeUndefined();
});

test("the oscillator takes a lone clock, and any that is sent to it", () => {
  const wanted = ["set_io clock 35", "set_frequency clock 12"];
  expect(clockLines(LoneClock("clk"))).toEqual(wanted);
  expect(clockLines(SecondClock("oscillator"))).toEqual(wanted);
  expect(clockLines(SecondClock(), { pins: { ext: "clock" } })).toEqual(wanted);
});

test("the oscillator may be held to more than its speed, and never to less", () => {
  expect(clockLines(LoneClock("clk"), { mhz: 20 })).toContain("set_frequency clock 20");
  expect(clockLines(LoneClock("clk"), { mhz: {} })).toContain("set_frequency clock 12");
  for (const mhz of [1, { clock: 1 }]) {
    const { files, warnings } = exportProject(LoneClock("clk"), { tool: "yosys", board, mhz });
    expect(files["pins.pcf"]).toContain("set_frequency clock 12\n");
    expect(warnings).toEqual([expect.stringContaining("runs at 12 MHz")]);
  }
});

test("a speed that would not be checked is refused", () => {
  expect(() => synthesize(LoneClock("clk"), { mhz: 50, route: false })).toThrow("--no-route");
  expect(() => synthesize(LoneClock("clk"), { mhz: 50, target: "ecp5" })).toThrow("Only iCE40 is timed");
});

routing("a design that misses its PLL's speed gets no bitstream", () => {
  const { bitstream, timingFailure } = synthesize(BehindPll({ DIVQ: 3 }), { board: icebreaker });
  expect(bitstream).toBeUndefined();
  expect(timingFailure).toMatch(/reaches \d\d\.\d MHz .* 100\.\d MHz, so no bitstream[\s\S]*clocked-designs\.ts:\d+/);
});

routing("a second clock is routed at the speed that it is given, which is asked for", () => {
  expect(() => synthesize(SecondClock(), { board })).toThrow("--mhz ext=");
  expect(() => synthesize(SecondClock(), { board, mhz: { exit: 20 } })).toThrow('no clock "exit"');
  const { clocks, bitstream } = synthesize(SecondClock(), { board, mhz: { ext: 20 } });
  expect(clocks).toMatchObject([
    { name: "ext", requiredMHz: 20 },
    { name: "clock", requiredMHz: 12 },
  ]);
  expect(existsSync(bitstream)).toBe(true);
});
