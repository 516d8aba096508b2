import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { countImages } from "../../examples/headlines/histogram.js";
import { UartEcho } from "../../examples/uart/uart.js";
import { boardTop } from "../../flow/boards/board-top.js";
import { icarus, icestick, synthesize } from "../../flow/index.js";
import { Cache, Fifo, Histogram } from "../../generators/index.js";
import { UInt } from "../../hdl/index.js";
import { seededRandom, simulate } from "../../sim/index.js";
import { cacheBench, randomRequests } from "../generators/cache/bench.js";
import { ferrite, root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const routing = needs("yosys", "nextpnr-ice40", "icepack");
const onGates = needs("yosys", "iverilog");

routing("the 8K cache is under 1,500 LUTs at 60 MHz", () => {
  const { luts, fmaxMHz, memories, modules, criticalPath } = synthesize(Cache({ size: 8192, ways: 4 }));
  expect([luts < 1500, fmaxMHz >= 60]).toEqual([true, true]);
  expect(memories.filter(({ bits }) => bits >= 2048).map(({ storage }) => storage)).toEqual(
    expect.arrayContaining(["block RAM"]),
  );
  expect(modules.reduce((sum, module) => sum + module.luts, 0)).toBe(luts);
  expect(criticalPath.filter(({ location }) => !location)).toEqual([]);
});

needs("yosys").each(["ecp5", "xilinx"])("a deep FIFO lands in block RAM on %s", (target) => {
  expect(synthesize(Fifo({ type: UInt(16), depth: 1024, storage: "ram" }), { target })).toMatchObject({
    blockRams: 1,
    latches: 0,
  });
});

routing.each(["icebreaker", "icestick"])("the UART builds for the %s", (board) => {
  const out = scratch()();
  expect(
    ferrite(["synth", "examples/uart/uart.ts#UartEcho", "--board", board, "--out", out], { cwd: root }).status,
  ).toBe(0);
  expect(readFileSync(`${out}/UartEcho-${board}.bin`).includes(Buffer.from("7eaa997e", "hex"))).toBe(true);
});

onGates("from power-up, with no reset pin, a board's gates echo a byte", () => {
  const echo = UartEcho({ baud: 1_500_000 });
  const { gates } = synthesize(echo, { board: icestick, route: false });
  const sim = simulate(boardTop(echo, icestick).module, { engine: icarus.using(gates) });
  const frame = [0, 1, 1, 0, 0, 1, 0, 1, 0, 1];
  sim.poke(sim.io.rx, 1);
  sim.step(200);
  const line = [...frame, ...Array(14).fill(1)].flatMap((bit) => {
    sim.poke(sim.io.rx, bit);
    sim.step(8);
    return sim.peek(sim.io.tx);
  });
  sim.close();
  expect(line.slice(line.indexOf(0)).slice(0, 10)).toEqual(frame);
});

onGates("the cache's gates pass its testbench", () => {
  const options = { size: 8192, ways: 4 };
  const { gates } = synthesize(Cache(options), { route: false });
  const bench = cacheBench(options, { engine: icarus.using(gates), stall: 0.2 });
  bench.run(randomRequests(seededRandom(1), 150, options));
  bench.sim.close();
  expect(bench.counts.writeback).toBeGreaterThan(10);
});

onGates("the histogram's gates count as its RTL does", () => {
  const random = seededRandom(1);
  const images = [Array.from({ length: 300 }, () => random.below(6)), Array(40).fill(255)];
  const engine = icarus.using(synthesize(Histogram(), { route: false }).gates);
  expect(countImages(Histogram(), images, engine)).toEqual(countImages(Histogram(), images));
});
