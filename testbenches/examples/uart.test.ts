import { expect, test } from "vitest";
import { UartEcho, UartReceiver, UartTransmitter } from "../../examples/uart/uart.js";
import { simulate } from "../../sim/index.js";

const options = { clockHz: 1_600_000, baud: 100_000 };
const period = 16;
const frame = (byte, stop = 1) => [0, ...[0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (byte >> bit) & 1), stop];

/** Plays levels on `rx` at `cycles` a bit, and calls `watch` in every cycle. */
function play(sim, levels, cycles, watch) {
  for (let cycle = 0; cycle < levels.length * cycles; cycle++) {
    sim.poke(sim.io.rx, levels[Math.floor(cycle / cycles)] === 1);
    watch();
    sim.step();
  }
}

function receive(levels, cycles = period) {
  const sim = simulate(UartReceiver(options));
  const events = [];
  play(sim, levels, cycles, () => {
    if (sim.peek(sim.io.out.valid)) events.push(sim.peek(sim.io.out.bits));
    if (sim.peek(sim.io.framingError)) events.push("error");
  });
  return events;
}

test("the transmitter sends frames back to back, each bit for its exact time", () => {
  const sim = simulate(UartTransmitter(options));
  const bytes = [0x00, 0xa7, 0xff];
  sim.source(sim.io.in).push(...bytes);
  sim.stepUntil(() => !sim.peek(sim.io.tx));
  for (const level of [...bytes.flatMap((byte) => frame(byte)), 1, 1]) {
    for (let cycle = 0; cycle < period; cycle++) {
      sim.expect(sim.io.tx, level === 1);
      sim.step();
    }
  }
});

test.each([0.96, 1, 1.04])("the receiver reads every byte from a sender whose bits take %f of their time", (ratio) => {
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  expect(receive([1, ...bytes.flatMap((byte) => frame(byte)), 1], period * ratio)).toEqual(bytes);
});

test("the receiver ignores a glitch, and reports a break once", () => {
  expect(receive([1, 0, ...Array(60).fill(1)], 4)).toEqual([]);
  expect(receive([1, ...frame(0, 0), ...Array(25).fill(0), 1, ...frame(0x42), 1])).toEqual(["error", 0x42]);
});

test("the echo returns what it is sent, at its default speed", () => {
  const sim = simulate(UartEcho());
  const bytes = [...Buffer.from("Ferrite")];
  const line = [];
  play(sim, [1, ...bytes.flatMap((byte) => frame(byte)), ...Array(14).fill(1)], 12_000_000 / 115_200, () =>
    line.push(sim.peek(sim.io.tx)),
  );
  const start = line.indexOf(false);
  const sampled = Array.from({ length: 10 * bytes.length }, (_, bit) => Number(line[start + 52 + 104 * bit]));
  expect(sampled).toEqual(bytes.flatMap((byte) => frame(byte)));
});

test("a baud rate that the clock cannot make is refused", () => {
  expect(() => UartEcho({ baud: 3_000_000 })).toThrow("A 12000000 Hz clock cannot make 3000000 baud");
});
