import { Bool, defineModule, input, lit, match, memory, output, reg, SInt, UInt } from "ferrite-hdl";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { faultsOf, onBothEngines } from "./support.js";

const fits = (pattern: string, value: number) => {
  const digits = pattern.replace(/^0b|[_ ]/g, "");
  return new RegExp(`^${digits.replaceAll("?", ".")}$`).test(value.toString(2).padStart(digits.length, "0"));
};

const Decoder = defineModule(
  "Decoder",
  { word: input(UInt(32)), kind: output(UInt(3)), isShift: output(Bool) },
  (io) => {
    match(io.word, {
      "????????????_?????_000_?????_0010011": () => io.kind.set(1),
      "0000000_?????_?????_000_?????_0110011": () => io.kind.set(2),
      "0100000 ????? ????? 000 ????? 0110011": () => io.kind.set(3),
      19: () => io.kind.set(4),
      "0b00000000000000000000000001110011": () => io.kind.set(5),
      otherwise: () => io.kind.set(0),
    });
    io.isShift.set(io.word.matches("0000000_?????_?????_001_?????_0?10011", "0?00000_?????_?????_101_?????_0?10011"));
  },
);

onBothEngines("a decoder knows RV32I's instructions, and tries numbers before patterns", (start) => {
  const sim = start(Decoder);
  const program = [
    ["addi a0, a0, 1", 0x00150513, 1, false],
    ["add a0, a0, a1", 0x00b50533, 2, false],
    ["sub a0, a0, a1", 0x40b50533, 3, false],
    ["nop", 0x00000013, 4, false],
    ["ecall", 0x00000073, 5, false],
    ["mul a0, a0, a1", 0x02b50533, 0, false],
    ["srai a0, a0, 3", 0x40355513, 0, true],
    ["sll a0, a0, a1", 0x00b51533, 0, true],
  ] as const;
  for (const [text, word, kind, isShift] of program) {
    sim.poke(sim.io.word, word);
    expect(sim.peek(sim.io), text).toMatchObject({ kind, isShift });
  }
});

onBothEngines("the first pattern that fits gates sets and writes, and complete ones need no otherwise", (start) => {
  const patterns = ["1??1", "??11", "0b0000", "0???", "???0"];
  const sim = start(
    defineModule(
      "Priority",
      { x: input(UInt(4)), arm: output(UInt(3)), second: output(Bool), last: output(UInt(3)) },
      (io) => {
        const log = memory(UInt(3), { depth: 1 });
        io.second.set(false);
        const body = (arm: number) => () => {
          io.arm.set(arm);
          log.write(0, arm);
          if (arm === 1) io.second.set(true);
        };
        match(io.x, Object.fromEntries(patterns.map((pattern, arm) => [pattern, body(arm)])));
        io.last.set(log.readAsync(0));
      },
    ),
  );
  for (let x = 0; x < 16; x++) {
    const arm = patterns.findIndex((pattern) => fits(pattern, x));
    sim.poke(sim.io.x, x);
    sim.step();
    sim.expect(sim.io, { arm, second: arm === 1, last: arm });
  }
});

test("hidden arms and complete sets are those that trying every value finds", () => {
  const random = seededRandom(1);
  const values = Array.from({ length: 32 }, (_, value) => value);
  const seen = new Set<string>();
  for (let round = 0; round < 150; round++) {
    const make = () => `0b${Array.from({ length: 5 }, () => random.pick(["0", "1", "?", "?", "?"])).join("")}`;
    const patterns = [...new Set(Array.from({ length: 2 + random.below(7) }, make))];
    const winners = values.map((value) => patterns.find((pattern) => fits(pattern, value)));
    const wanted = [
      ...patterns.filter((pattern) => !winners.includes(pattern)).map((pattern) => `[hidden-arm] The arm "${pattern}"`),
      ...(winners.includes(undefined) ? ["[undriven]"] : []),
    ];
    const faults = faultsOf({ x: input(UInt(5)), y: output(Bool) }, (io) =>
      match(io.x, Object.fromEntries(patterns.map((pattern) => [pattern, () => io.y.set(true)]))),
    );
    expect(faults, `${patterns}`).toEqual(wanted.map((text) => expect.stringContaining(text)));
    seen.add(wanted.map((text) => text[1]).at(-1) ?? "none");
  }
  expect(seen.size).toBe(3);
});

test("a constant subject takes its arm", () => {
  const sim = simulate(
    defineModule("Constant", { y: output(UInt(2)) }, (io) =>
      match(lit(UInt(2), 2), { "?1": () => io.y.set(1), "1?": () => io.y.set(2), "0_0": () => io.y.set(3) }),
    ),
  );
  expect(sim.peek(sim.io.y)).toBe(2);
});

const nothing = () => {};
test.each<[string, (io) => unknown]>([
  ['The pattern "1?_0" has 3 bits, but `x` has 4. Give every bit', (io) => match(io.x, { "1?_0": nothing })],
  ['The pattern "10" has 2 bits, but `x` has 4.', (io) => io.x.matches("10")],
  ['"1xx0" is not a pattern of bits. Write a string of 0, 1 and ?', (io) => match(io.x, { "1xx0": nothing })],
  ["5 is not a pattern of bits.", (io) => io.x.matches(5)],
  [
    '"11??" can never be taken: all of its values go to "1???".',
    (io) => match(io.x, { "1???": nothing, "11??": nothing }),
  ],
  [
    '"111?" can never be taken: all of its values go to "14", "15".',
    (io) => match(io.x, { "111?": nothing, 14: nothing, 15: nothing }),
  ],
  ['is a decimal number. Write "0b0010".', (io) => match(io.x, { "1???": nothing, "0010": nothing })],
  ['is a decimal number. Write "0b1010".', (io) => match(io.x, { 1010: nothing })],
  [".matches() cannot be used on", () => (reg(SInt(2)) as never as UInt).matches("1?")],
])("a fault says: %s", (text, body) => {
  expect(faultsOf({ x: input(UInt(4)) }, body)).toEqual([expect.stringContaining(text)]);
});
