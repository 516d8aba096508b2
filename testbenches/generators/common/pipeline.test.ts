import { Bool, Decoupled, defineModule, input, memory, output, reg, Struct, UInt, Vec, when } from "ferrite-hdl";
import { pipeline, stream } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { elaborate } from "../../../hdl/backend.js";
import { latencyAtFullRate, passDrifting } from "../../support/drifting.js";
import { faultsOf } from "../../support/faults.js";

const Byte = UInt(8);
const items = Array.from({ length: 250 }, (_, index) => (index * 37) % 256);
const ports = { in: input(Decoupled(Byte)), out: output(Decoupled(Byte)), stalls: input(Vec(3, Bool)) };
const Piped = (stages) =>
  defineModule("Piped", ports, (io) =>
    stages(pipeline(stream(io.in)), io)
      .result(({ bits }) => bits)
      .to(io.out),
  );
const stallAtRandom = (sim) => (random) =>
  sim.poke(
    sim.io.stalls,
    [0, 1, 2].map(() => random.chance(0.25)),
  );

const Counting = Piped((start, io) =>
  io.stalls.reduce(
    (stages, stall, index) =>
      stages.stage(`add${index}`, ({ bits }, stage) => {
        stage.stall(stall);
        return { bits: bits.add(1) };
      }),
    start,
  ),
);

test("items move exactly as in a row of slots, where each takes the next free one", () => {
  const sim = simulate(Counting, { randomizeState: true, strict: true });
  const random = seededRandom(1);
  const slots = [undefined, undefined, undefined, undefined];
  const seen = new Set();
  for (let cycle = 0; cycle < 1500; cycle++) {
    const filling = cycle % 100 < 50;
    if (random.chance(filling ? 0.9 : 0.3)) slots[0] ??= random.below(250);
    const stalls = [0, 1, 2].map(() => random.chance(0.2));
    const ready = random.chance(filling ? 0.3 : 0.9);
    const offered = slots[0] !== undefined;
    sim.poke(sim.io, { in: { valid: offered, bits: slots[0] ?? 0 }, out: { ready }, stalls });
    sim.expect(sim.io.out, slots[3] === undefined ? { valid: false } : { valid: true, bits: slots[3] });
    seen.add(slots.map((slot) => slot === undefined).join());

    if (ready) slots[3] = undefined;
    for (const place of [2, 1, 0]) {
      if (slots[place] === undefined || slots[place + 1] !== undefined || stalls[place]) continue;
      slots[place + 1] = slots[place] + 1;
      slots[place] = undefined;
    }
    if (offered) sim.expect(sim.io.in.ready, slots[0] === undefined);
    sim.step();
  }
  expect(seen.size).toBe(16);
});

test("it takes an item every cycle, and a cycle for each stage", () => {
  expect(latencyAtFullRate(simulate(Counting), items)).toBe(3);
});

test("state, and words from memories, stay with their item through stalls", () => {
  const words = items.slice(0, 16).map((item) => ({ low: item, high: 255 - item }));
  const design = Piped((start, io) => {
    const table = memory(Struct({ low: Byte, high: Byte }), { depth: 16, init: words });
    return start
      .stage("fetch", ({ bits }, stage) => {
        stage.stall(io.stalls[0]);
        return { pair: [bits.slice(3, 0), bits.slice(7, 4)].map((address) => stage.read(table, address)) };
      })
      .stage("add", (values, stage) => {
        when(io.stalls[1], () => stage.stall(io.stalls[2].not()));
        const total = reg(Byte, { init: 0 });
        when(stage.fires, () => total.set(total.add(values.pair[0].low)));
        return { total };
      })
      .stage("mix", (values, stage) => {
        stage.stall(io.stalls[2]);
        // The first read of a value, under a condition that does not hold when its register must load.
        const previous = reg(Byte, { init: 0 });
        when(stage.fires, () => previous.set(values.pair[1].high));
        return { bits: values.bits.xor(values.total).xor(previous) };
      });
  });
  let [total, previous] = [0, 0];
  const expected = items.map((item) => {
    const result = item ^ total ^ previous;
    total = (total + words[item % 16].low) % 256;
    previous = words[item >> 4].high;
    return result;
  });
  const sim = simulate(design, { randomizeState: true, strict: true });
  expect(passDrifting(sim, items, { each: stallAtRandom(sim) })).toEqual(expected);
});

test("a stage that repeats gives several items for one", () => {
  const design = Piped((start, io) =>
    start
      .stage("wait", () => ({}))
      .stage("count", ({ bits }, stage) => {
        const sent = reg(UInt(2), { init: 0 });
        const isLast = sent.eq(bits.truncate(2));
        stage.repeat(isLast.not());
        stage.stall(io.stalls[0]);
        when(stage.fires, () => {
          sent.set(sent.add(1));
          when(isLast, () => sent.set(0));
        });
        return { bits: bits.sub(sent) };
      }),
  );
  const expected = items.flatMap((item) => Array.from({ length: (item % 4) + 1 }, (_, sent) => item - sent));
  const sim = simulate(design, { strict: true });
  expect(passDrifting(sim, items, { count: expected.length, each: stallAtRandom(sim) })).toEqual(expected);
});

test("a value is registered under its name and its stage's, and only as far as it is read", () => {
  const design = Piped((start) =>
    start
      .stage("split", ({ bits }) => ({ halves: { low: bits.slice(3, 0), high: bits.slice(7, 4) }, unread: bits }))
      .stage("square", ({ halves }) => ({ product: halves.low.mul(halves.low) }))
      .stage("add", ({ product, halves }) => ({ bits: product.add(halves.high) })),
  );
  const { registers, signals } = elaborate(design).flat;
  expect(registers.map(({ signal }) => signals[signal].name).toSorted()).toEqual([
    "bits_after_add",
    "halves_high_after_split",
    "halves_high_after_square",
    "halves_low_after_split",
    "product_after_square",
    "valid_after_add",
    "valid_after_split",
    "valid_after_square",
  ]);
  const sim = simulate(design, { strict: true });
  sim.poke(sim.io.in, { valid: true, bits: 0x25 });
  sim.step(2);
  sim.expect(sim.signal("product_after_square"), 25);
});

test("another stage's values and controls are refused", () => {
  const design = Piped((start, io) => {
    let leaked: { values; stage };
    return start
      .stage("first", (values, stage) => {
        leaked = { values, stage };
        return {};
      })
      .stage("second", () => {
        leaked.stage.stall(io.stalls[0]);
        return { bits: leaked.values.bits };
      });
  });
  expect(faultsOf(design)).toEqual([
    {
      code: "wrong-stage",
      message: 'stall() of the stage "first" is used outside that stage.',
      line: "leaked.stage.stall(io.stalls[0]);",
    },
    {
      code: "wrong-stage",
      message: 'The value `bits` of the stage "first" is used outside that stage.',
      line: "return { bits: leaked.values.bits };",
    },
  ]);
});

test("a stage that is dropped, or whose name is taken, is a fault at its line", () => {
  const Dropped = defineModule("Dropped", { in: ports.in }, (io) => {
    const first = pipeline(stream(io.in)).stage("same", () => ({}));
    first.stage("same", () => ({}));
  });
  expect(faultsOf(Dropped)).toMatchObject([
    { code: "name-clash", line: 'first.stage("same", () => ({}));' },
    { message: 'Nothing consumes the stream that the stage "same" gives.', line: 'first.stage("same", () => ({}));' },
  ]);
});

test("a stage must return its values by name", () => {
  expect(() => elaborate(Piped((start) => start.stage("add", ({ bits }) => bits.add(1))))).toThrow("by name");
});
