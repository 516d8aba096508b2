import { expect, test } from "vitest";
import { seededRandom } from "../../sim/random.js";

const draw = (seed, count, next) => {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => next(random));
};

test("a seed decides the values", () => {
  const values = (seed) => draw(seed, 8, (random) => random.below(1000));
  expect(values(1)).toEqual(values(1));
  expect(values(1)).not.toEqual(values(2));
  expect(values(1)).not.toEqual(values(2 ** 32 + 1));
});

test("values are spread evenly", () => {
  const counts = [0, 0, 0, 0, 0];
  for (const value of draw(3, 10_000, (random) => random.pick([0, 1, 2, 3, 4]))) counts[value]++;
  for (const count of counts) expect(Math.abs(count - 2000)).toBeLessThan(160);
  const hits = draw(4, 10_000, (random) => random.chance(0.3)).filter(Boolean).length;
  expect(Math.abs(hits - 3000)).toBeLessThan(180);
});

test.each([0, 1, 32, 33, 100])("bits(%i) uses every bit and no more", (width) => {
  const union = draw(5, 64, (random) => random.bits(width)).reduce((a, b) => a | b);
  expect(union).toBe((1n << BigInt(width)) - 1n);
});

test("bad arguments are refused", () => {
  expect(() => seededRandom(0.5)).toThrow("A seed must be a whole number, but got 0.5.");
  expect(() => seededRandom(1).below(0)).toThrow("below() needs a whole number from 1 to 2^53, but got 0.");
  expect(() => seededRandom(1).pick([])).toThrow("pick() needs at least one choice, but got none.");
});
