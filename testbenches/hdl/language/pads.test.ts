import {
  Bool,
  blackBox,
  connect,
  defineModule,
  emitVerilog,
  inout,
  input,
  instance,
  output,
  UInt,
  wire,
} from "ferrite-hdl";
import { expect, test } from "vitest";
import { boardTop } from "../../../flow/boards/board-top.js";
import { faultsOf, onBothEngines } from "./support.js";

const pins = inout(3, { enablePerBit: true });
const ports = { pins, drive: input(UInt(3)), level: input(UInt(3)), seen: output(UInt(3)) };
const Bank = defineModule("Bank", ports, (io) => {
  io.pins.enable.set(io.drive);
  io.pins.out.set(io.level);
  io.seen.set(io.pins.in);
});
const around = (module) =>
  defineModule("Parent", ports, (io) => {
    const child = instance(module);
    connect(io.pins, child.pins);
    child.drive.set(io.drive);
    child.level.set(io.level);
    io.seen.set(child.seen);
  });

function expectEachPinApart(sim) {
  for (let all = 0; all < 512; all += 3) {
    const [drive, level, outside] = [all & 7, (all >> 3) & 7, all >> 6];
    sim.poke(sim.io, { drive, level, pins: { in: outside } });
    const seen = [1, 2, 4].reduce((sum, pin) => sum + (pin & (drive & pin ? level : outside)), 0);
    sim.expect(sim.io, { seen, pins: { enable: drive, out: level } });
  }
}

onBothEngines("each pin reads the design where it is enabled, and else the outside", (start) =>
  expectEachPinApart(start(Bank)),
);

onBothEngines("so does a child's", (start) => expectEachPinApart(start(around(Bank))));

onBothEngines("and a board's", (start) => {
  const board = {
    name: "bench",
    device: "up5k",
    package: "sg48",
    clock: { pin: 35, mhz: 12 },
    pins: { pins: [1, 2, 3], drive: [4, 5, 6], level: [7, 8, 9], seen: [10, 11, 12] },
  } as const;
  expectEachPinApart(start(boardTop(Bank, board).module));
});

test("a black box's pins go straight to the top's", () => {
  const Box = blackBox("Box", ports, { model: Bank });
  const text = emitVerilog(around(Box));
  expect(text).toMatch(/inout wire \[2:0\] pins/);
  expect(text).toContain(".pins(pins)");
  expect(text).not.toContain("'bz");
});

test("one enable is not taken for the first of many", () => {
  const Plain = defineModule("Plain", { pins: inout(3) }, (io) =>
    connect(io.pins, { out: 0, enable: true, in: wire(UInt(3)) }),
  );
  const message = expect.stringContaining("a Bool would drive pin 0 alone. For all pins, give mux(enable, 0x7n, 0).");
  expect(faultsOf({ pins }, (io) => connect(io.pins, instance(Plain).pins))).toEqual([message]);
  const driveAll = (io) => {
    io.pins.out.set(0);
    io.pins.enable.set(io.all);
  };
  expect(faultsOf({ pins, all: input(Bool) }, driveAll)).toEqual([message]);
});
