import { expect, test } from "vitest";
import {
  PipelineStage,
  PriorityArbiter,
  RoundRobinArbiter,
  SkidBuffer,
  StreamDemux,
  StreamFork,
  StreamJoin,
  StreamMux,
  WidthAdapter,
} from "../../../generators/common/index.js";
import { UInt } from "../../../hdl/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";

const type = UInt(8);
const items = Array.from({ length: 240 }, (_, index) => (index * 37) % 256);

/** Sends `sent` through, and returns what came out and how long it took. */
function pass(module, sent, count, stall) {
  const sim = simulate(module, { randomizeState: true });
  sim.source(sim.io.in, { stall }).push(...sent);
  const sink = sim.sink(sim.io.out, { stall });
  const cycles = sim.stepUntil(() => sink.items.length === count);
  sim.step(10);
  return { received: sink.items, cycles };
}

test.each([
  ["pipeline stage", PipelineStage, 1],
  ["skid buffer", SkidBuffer, 0],
])("a %s keeps order, at full rate", (_, Stage, latency) => {
  expect(pass(Stage({ type }), items, 240, 0.5).received).toEqual(items);
  expect(pass(Stage({ type }), items, 240, 0)).toEqual({ received: items, cycles: 240 + latency });
});

test("a skid buffer's ready falls only after a stall, and a pipeline stage's valid rises only after an edge", () => {
  const skid = simulate(SkidBuffer({ type }));
  skid.poke(skid.io, { in: { valid: true, bits: 1 }, out: { ready: false } });
  skid.expect(skid.io, { in: { ready: true }, out: { valid: true, bits: 1 } });
  skid.step();
  skid.poke(skid.io, { in: { bits: 2 }, out: { ready: true } });
  skid.expect(skid.io, { in: { ready: false }, out: { valid: true, bits: 1 } });

  const stage = simulate(PipelineStage({ type }));
  stage.poke(stage.io.in, { valid: true, bits: 1 });
  stage.expect(stage.io.out.valid, false);
});

const arbiters = [1, 2, 3, 4, 11].flatMap((inputs) => [
  ["priority", inputs],
  ["round-robin", inputs],
]);
test.each(arbiters)("a %s arbiter of %i picks as its rule says, and keeps a stalled offer", (kind, inputs) => {
  const sim = simulate((kind === "priority" ? PriorityArbiter : RoundRobinArbiter)({ type, inputs }));
  const random = seededRandom(inputs);
  const offers = Array(inputs).fill(undefined);
  const winners = new Set();
  let [first, chosen] = [0, undefined];
  for (let cycle = 0; cycle < 1500; cycle++) {
    const load = cycle % 200 < 100 ? 0.8 : 0.3 / inputs;
    for (const index of offers.keys()) if (random.chance(load)) offers[index] ??= random.below(256);
    const ready = random.chance(0.6);
    sim.poke(sim.io, { in: offers.map((bits) => ({ valid: bits !== undefined, bits: bits ?? 0 })), out: { ready } });
    chosen ??= offers.map((_, step) => (first + step) % inputs).find((index) => offers[index] !== undefined);
    sim.expect(sim.io.out.valid, chosen !== undefined);
    if (chosen !== undefined) {
      sim.expect(sim.io, {
        chosen,
        out: { bits: offers[chosen] },
        in: offers.map((_, index) => ({ ready: ready && index === chosen })),
      });
      if (ready) {
        winners.add(chosen);
        if (kind === "round-robin") first = chosen + 1;
        offers[chosen] = undefined;
        chosen = undefined;
      }
    }
    sim.step();
  }
  expect(winners.size).toBe(inputs);
});

test("a fork gives every output every item once", () => {
  const sim = simulate(StreamFork({ type, outputs: 3 }));
  const source = sim.source(sim.io.in, { stall: 0.3 });
  const sinks = sim.io.out.map((out, index) => sim.sink(out, { stall: 0.3 * index }));
  source.push(...items);
  sim.stepUntil(() => source.pending === 0);
  expect(sinks.map((sink) => sink.items)).toEqual([items, items, items]);
});

test("a join pairs its inputs in order", () => {
  const sim = simulate(StreamJoin({ type }));
  sim.source(sim.io.in[0], { stall: 0.5 }).push(...items);
  sim.source(sim.io.in[1], { stall: 0.5 }).push(...items.map((item) => 255 - item));
  const sink = sim.sink(sim.io.out, { stall: 0.5 });
  sim.stepUntil(() => sink.items.length === items.length);
  expect(sink.items).toEqual(items.map((item) => [item, 255 - item]));
});

test("a mux and a demux join only the selected stream, or none", () => {
  const [merging, steering] = [simulate(StreamMux({ type, inputs: 3 })), simulate(StreamDemux({ type, outputs: 3 }))];
  const random = seededRandom(1);
  for (let trial = 0; trial < 200; trial++) {
    const [select, one] = [random.below(4), random.chance(0.5)];
    const many = [0, 1, 2].map(() => random.chance(0.5));
    merging.poke(merging.io, {
      select,
      in: many.map((valid, index) => ({ valid, bits: index + 1 })),
      out: { ready: one },
    });
    merging.expect(merging.io, {
      in: many.map((_, index) => ({ ready: one && index === select })),
      out: select < 3 ? { valid: many[select], bits: select + 1 } : { valid: false },
    });
    steering.poke(steering.io, { select, in: { valid: one, bits: trial }, out: many.map((ready) => ({ ready })) });
    steering.expect(steering.io, {
      in: { ready: many[select] ?? false },
      out: many.map((_, index) => ({ valid: one && index === select, bits: trial })),
    });
  }
});

test.each([1, 2, 3, 4])("a width adapter splits and gathers %i bytes, lowest first, at a byte a cycle", (parts) => {
  const words = Array.from({ length: 240 / parts }, (_, index) => Buffer.from(items).readUIntLE(index * parts, parts));
  const [split, gather] = [
    WidthAdapter({ inBits: 8 * parts, outBits: 8 }),
    WidthAdapter({ inBits: 8, outBits: 8 * parts }),
  ];
  expect(pass(split, words, 240, 0.5).received).toEqual(items);
  expect(pass(gather, items, words.length, 0.5).received).toEqual(words);
  expect([pass(split, words, 240, 0).cycles, pass(gather, items, words.length, 0).cycles]).toEqual([240, 240]);
});

test("a width adapter refuses widths that do not divide", () => {
  expect(() => WidthAdapter({ inBits: 12, outBits: 8 })).toThrow(
    "must be a multiple of the other, but they are 12 and 8",
  );
});
