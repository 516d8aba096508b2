import { expect, test } from "vitest";
import * as common from "../../../generators/common/index.js";
import { Bool, connect, defineModule, input, lit, output, pack, SInt, UInt } from "../../../hdl/index.js";
import { simulate } from "../../../sim/index.js";

const valuesOf = (width, signed = false) =>
  Array.from({ length: 2 ** width }, (_, index) => index - (signed ? 2 ** (width - 1) : 0));

/** Checks a function of two values against a model, on every pair. */
function checkAll([aType, aValues], [bType, bValues], resultType, build, model) {
  const ports = { a: input(aType), b: input(bType), result: output(resultType) };
  const sim = simulate(defineModule("Function", ports, (io) => connect(io.result, build(io.a, io.b))));
  for (const a of aValues) {
    for (const b of bValues) {
      sim.poke(sim.io, { a, b });
      expect(sim.peek(sim.io.result), `${build} of ${a} and ${b}`).toBe(model(a, b));
    }
  }
}
const unsigned = (width) => [UInt(width), valuesOf(width)];
const signed = (width) => [SInt(width), valuesOf(width, true)];
const checkUnary = (width, build, model) => checkAll(unsigned(width), unsigned(0), UInt(16), build, model);

test.each([1, 2, 5, 8, 9])("the encoders are right for every word of %i bits", (width) => {
  const digits = (word) => word.toString(2).padStart(width, "0");
  const lowest = (word) => (word === 0 ? 0 : width - 1 - digits(word).lastIndexOf("1"));
  checkUnary(
    width,
    (word) => common.popCount(word),
    (word) => digits(word).replaceAll("0", "").length,
  );
  checkUnary(
    width,
    (word) => common.leadingZeros(word),
    (word) => Math.clz32(word) - (32 - width),
  );
  checkUnary(width, (word) => common.priorityEncode(common.bitsOf(word)), lowest);
  checkUnary(
    width,
    (word) => pack(common.priorityOneHot(word)),
    (word) => (word === 0 ? 0 : 2 ** lowest(word)),
  );
  checkUnary(
    width,
    (word) => common.fromGray(common.toGray(word)),
    (word) => word,
  );
  checkUnary(
    width,
    (word) => common.popCount(common.toGray(word).xor(common.toGray(word.add(1)))),
    () => 1,
  );
});

test("one-hot codes decode, encode and select", () => {
  checkUnary(
    3,
    (index) => pack(common.oneHotDecode(index, 6)),
    (index) => (index < 6 ? 2 ** index : 0),
  );
  checkUnary(
    3,
    (index) => common.oneHotEncode(common.oneHotDecode(index, 11)),
    (index) => index,
  );
  const select = (index, value) =>
    common.oneHotMux(
      common.oneHotDecode(index, 3),
      [0, 1, 2].map((step) => ({ sum: value.add(step) })),
    ).sum;
  checkAll(unsigned(2), unsigned(3), UInt(3), select, (index, value) => (index < 3 ? (value + index) % 8 : 0));
});

test("trees sum, test and pick, and the earlier item wins a tie", () => {
  const fields = (word) => [word.slice(1, 0), word.slice(3, 2), word.slice(5, 4)];
  const numbers = (word) => [word & 3, (word >> 2) & 3, word >> 4];
  checkUnary(
    6,
    (word) => common.sumOf(fields(word)),
    (word) => numbers(word).reduce((a, b) => a + b),
  );
  checkUnary(
    3,
    (word) => pack([common.anyOf(common.bitsOf(word)), common.allOf(common.bitsOf(word))]),
    (word) => Number(word > 0) + 2 * Number(word === 7),
  );
  const oldest = (word) =>
    common.pickBest(
      fields(word).map((age, index) => ({ age, index: lit(UInt(2), index) })),
      (a, b) => a.age.lt(b.age),
    ).index;
  checkUnary(6, oldest, (word) => numbers(word).indexOf(Math.max(...numbers(word))));
});

test.each([
  ["unsigned", unsigned, 0, 15],
  ["signed", signed, -8, 7],
])("%s saturating arithmetic stops at the ends", (_, numbers, low, high) => {
  const clamp = (value) => Math.min(high, Math.max(low, value));
  const [type] = numbers(4);
  checkAll(numbers(4), numbers(5), type, common.saturatingAdd, (a, b) => clamp(a + b));
  checkAll(numbers(4), numbers(3), type, common.saturatingSub, (a, b) => clamp(a - b));
  checkAll(numbers(4), [Bool, [false, true]], type, common.saturatingStep, (a, up) => clamp(up ? a + 1 : a - 1));
  checkAll(numbers(4), numbers(4), type, common.minOf, Math.min);
  checkAll(numbers(4), numbers(4), type, common.maxOf, Math.max);
  checkAll(
    [type, [2, 4, 5]],
    unsigned(0),
    type,
    (a) => common.saturatingIncrement(a, 5),
    (a) => Math.min(a + 1, 5),
  );
  checkAll(
    [type, [2, 3, 5]],
    unsigned(0),
    type,
    (a) => common.saturatingDecrement(a, 2),
    (a) => Math.max(a - 1, 2),
  );
  for (const from of [signed(2), signed(4), signed(6), unsigned(2), unsigned(4), unsigned(6)]) {
    checkAll(from, unsigned(0), type, (value) => common.saturate(value, type), clamp);
  }
});

test.each([false, true])("the divider gets every 5-bit division right (signed: %s)", (isSigned) => {
  const sim = simulate(common.Divider({ width: 5, signed: isSigned }), { randomizeState: true });
  const pairs = valuesOf(5, isSigned).flatMap((a) => valuesOf(5, isSigned).map((b) => [a, b]));
  sim.source(sim.io.in, { stall: 0.3 }).push(...pairs.map(([a, b]) => ({ dividend: a & 31, divisor: b & 31 })));
  const sink = sim.sink(sim.io.out, { stall: 0.3 });
  sim.stepUntil(() => sink.items.length === pairs.length);
  expect(sink.items).toEqual(
    pairs.map(([a, b]) => ({ quotient: (b ? a / b : -1) & 31, remainder: (b ? a % b : a) & 31 })),
  );
});

test("a 32-bit division takes 33 cycles", () => {
  const sim = simulate(common.Divider());
  sim.poke(sim.io.in, { valid: true, bits: { dividend: 0xffffffff, divisor: 0x80000001 } });
  expect(sim.stepUntil(sim.io.out.valid)).toBe(33);
  sim.expect(sim.io.out.bits, { quotient: 1, remainder: 0x7ffffffe });
});
