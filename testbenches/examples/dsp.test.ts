import { icarus } from "ferrite-hdl/flow";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { Cordic } from "../../examples/dsp/cordic.js";
import { Fir } from "../../examples/dsp/fir.js";
import { cordicModel, firModel } from "../models/dsp.js";
import { latencyAtFullRate, passDrifting } from "../support/drifting.js";
import { needs } from "../support/requirements.js";

const clamp = (value, bits) => Math.max(-1, Math.min(value, 1 - 2 ** (1 - bits)));
const real = (raw, bits) => Number(raw) / 2 ** (bits - 1);

/** Raw samples, a third of them at the ends, the middle or a quarter of the range. */
function samples(count, bits, seed) {
  const random = seededRandom(seed);
  const one = 2 ** (bits - 1);
  const corners = [-one, one - 1, -one / 2, -one / 2 - 1, one / 2, one / 2 - 1, -1, 0, 1];
  return Array.from({ length: count }, () =>
    BigInt(random.chance(1 / 3) ? corners[random.below(corners.length)] : random.below(2 * one) - one),
  );
}

function checkFir(options, engine = {}) {
  const { taps, tapBits = 16, sampleBits: bits = 16 } = options;
  const sent = samples(300, bits, taps.length);
  const sim = simulate(Fir(options), { ...engine, strict: true });
  const received = passDrifting(sim, sent);
  sim.close();
  expect(received).toEqual(firModel(sent, options).map((raw) => real(raw, bits)));
  const errors = received.map((sample, now) => {
    const ideal = taps.reduce((sum, tap, age) => sum + real(tap, tapBits) * real(sent[now - age] ?? 0, bits), 0);
    return Math.abs(sample - clamp(ideal, bits));
  });
  expect(Math.max(...errors) * 2 ** (bits - 1)).toBeLessThanOrEqual(0.5);
  return received;
}

const loud = { taps: [32767, -32768, 0, 20001, -3] };

test.each([
  { taps: [200, -1200, 9000] },
  { taps: [-32768] },
  { taps: [1, 0, -1] },
  { taps: [0] },
  { taps: [1, 2], sampleBits: 8 },
  { taps: [7, -8, 4, 1], tapBits: 4, sampleBits: 5 },
])("a FIR filter of $taps is exact under stalls, and within half a step of floating point", (options) =>
  checkFir(options),
);

test("the FIR filter saturates at both ends", () => {
  expect(checkFir(loud)).toEqual(expect.arrayContaining([-1, 32767 / 32768]));
});

test("the FIR filter rounds a tie to the even neighbour", () => {
  const halved = passDrifting(simulate(Fir({ taps: [16384] })), [1n, 3n, 5n, -1n, -3n, -5n]);
  expect(halved.map((sample) => sample * 32768)).toEqual([0, 2, 2, 0, -2, -2]);
});

test("the FIR filter's own taps pass a steady level and stop a fast wave, at full rate", () => {
  expect(passDrifting(simulate(Fir()), Array(20).fill(0.75)).at(-1)).toBe(0.75);
  const wave = Array.from({ length: 40 }, (_, now) => BigInt(Math.round(32767 * Math.sin(2 * Math.PI * 0.3 * now))));
  expect(Math.max(...passDrifting(simulate(Fir()), wave).slice(11).map(Math.abs))).toBeLessThan(0.005);
  expect(latencyAtFullRate(simulate(Fir()), wave)).toBe(7);
});

test.each([[[]], [[0.5]], [[32768]]])("the taps %j are refused", (taps) => {
  expect(() => Fir({ taps })).toThrow("taps must be whole numbers from -32768 to 32767");
});

function points(count, bits) {
  const [xs, ys, angles] = [1, 2, 3].map((seed) => samples(count, bits, seed));
  return xs.map((x, index) => ({ x, y: ys[index], angle: angles[index] }));
}

function checkCordic(options, count, engine = {}) {
  const { bits = 16 } = options;
  const sent = points(count, bits);
  const sim = simulate(Cordic(options), { ...engine, strict: true });
  const received = passDrifting(sim, sent);
  sim.close();
  const exact = sent.map((point) => cordicModel(point, options));
  expect(received).toEqual(exact.map(({ x, y }) => ({ x: real(x, bits), y: real(y, bits) })));
  expect(received.map(({ x }) => x)).toEqual(expect.arrayContaining([-1, clamp(1, bits)]));
  const errors = sent.flatMap((point, index) => {
    const [x, y, angle] = [point.x, point.y, point.angle].map((raw) => real(raw, bits));
    const [cosine, sine] = [Math.cos(Math.PI * angle), Math.sin(Math.PI * angle)];
    return [
      received[index].x - clamp(x * cosine - y * sine, bits),
      received[index].y - clamp(x * sine + y * cosine, bits),
    ];
  });
  return Math.max(...errors.map(Math.abs)) * 2 ** (bits - 1);
}

test.each([{}, { bits: 6, iterations: 7, guardBits: 3 }, { bits: 24, iterations: 25, guardBits: 5 }])(
  "a CORDIC of %j is exact under stalls, and within 3 steps of floating point",
  (options) => expect(checkCordic(options, 600)).toBeLessThan(3),
);

test("the widest CORDIC is exact with no guard bits", () => {
  checkCordic({ bits: 32, guardBits: 0 }, 200);
});

test("the CORDIC rounds a tie to the even neighbour", () => {
  // In this format a coordinate of exactly 1 or -1 is scaled to 155.5 steps from 0, and few formats have a tie at all.
  const options = { bits: 9, iterations: 9, guardBits: 0 };
  const sent = Array.from({ length: 512 }, (_, step) => ({ x: 155n, y: 0n, angle: BigInt(step - 256) }));
  const received = passDrifting(simulate(Cordic(options)), sent).map(({ x }) => BigInt(x * 256));
  expect(received).toEqual(sent.map((point) => cordicModel(point, options).x));
  expect(received).toContain(-156n);
});

test("the CORDIC takes a point every cycle", () => {
  expect(latencyAtFullRate(simulate(Cordic({ iterations: 5 })), points(30, 16))).toBe(8);
});

needs("iverilog")("both are exact on Icarus", () => {
  checkFir(loud, { engine: icarus });
  checkCordic({}, 100, { engine: icarus });
});
