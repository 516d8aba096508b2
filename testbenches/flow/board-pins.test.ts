import { Bool, defineModule, input, output, reg, UInt } from "ferrite-hdl";
import { defineBoard } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { boardTop } from "../../flow/boards/board-top.js";
import { exportDesign } from "../../flow/export-design.js";

const low = (pin: number) => ({ pin, activeLow: true });
const board = defineBoard({
  name: "mine",
  device: "up5k",
  package: "sg48",
  clock: { pin: 35, mhz: 12 },
  pins: {
    keys: [{ ...low(10), pullUp: true }, 11, low(12)],
    leds: [20, low(21), low(23)],
    running: 25,
    highButton: 26,
    lowButton: low(27),
  },
});

const Panel = defineModule("Panel", { keys: input(UInt(3)), leds: output(UInt(3)), running: output(Bool) }, (io) => {
  const running = reg(Bool, { init: false });
  running.set(true);
  io.running.set(running);
  io.leds.set(io.keys);
});

test("the design sees an activeLow pin inverted, as an input and as an output", () => {
  const sim = simulate(boardTop(Panel, board).module);
  for (let levels = 0; levels < 8; levels++) {
    sim.poke(sim.io.keys, levels);
    const pressed = levels ^ 0b101;
    sim.expect(sim.signal("core.keys"), pressed);
    sim.expect(sim.io.leds, pressed ^ 0b110);
  }
});

test.each([
  ["highButton", 1],
  ["lowButton", 0],
])("reset lasts 10 µs or more from power-up, and from a press of %s", (reset, pressed) => {
  const sim = simulate(boardTop(Panel, board, { reset }).module);
  const cyclesInReset = () => sim.stepUntil(() => sim.peek(sim.io.running) === 1, { limit: 1000 });
  for (const _ of ["power-up", "press"]) {
    sim.poke(sim.io.resetButton, 1 - pressed);
    expect(cyclesInReset()).toBeGreaterThanOrEqual(10 * board.clock.mhz);
    sim.poke(sim.io.resetButton, pressed);
    sim.step(5);
  }
});

test("the constraints give each bit its pin, and a pull-up only where the board asks", () => {
  const { module, constraints } = boardTop(Panel, board);
  const lines = constraints(exportDesign(module)).split("\n");
  expect(lines.filter((line) => line.startsWith("set_io")).sort()).toEqual([
    "set_io -pullup yes keys[0] 10",
    "set_io clock 35",
    "set_io keys[1] 11",
    "set_io keys[2] 12",
    "set_io leds[0] 20",
    "set_io leds[1] 21",
    "set_io leds[2] 23",
    "set_io running 25",
  ]);
});
