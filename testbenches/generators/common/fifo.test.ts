import { expect, test } from "vitest";
import { AsyncFifo, DelayFifo, Fifo, FlushableFifo } from "../../../generators/common/index.js";
import { Bool, Enum, SInt, Struct, UInt, Vec } from "../../../hdl/index.js";
import { seededRandom, simulate } from "../../../sim/index.js";

/** Random traffic whose rates drift, checked in every cycle against a queue whose items ripen after `latency`. */
function exercise(module, depth, latency) {
  const sim = simulate(module, { randomizeState: true, seed: depth });
  const random = seededRandom(depth);
  let model = [];
  let [cyclesFull, moved] = [0, 0];
  for (let cycle = 0; cycle < 1500; cycle++) {
    const filling = cycle % 300 < 150;
    const [valid, ready, bits] = [
      random.chance(filling ? 0.9 : 0.3),
      random.chance(filling ? 0.2 : 0.9),
      random.below(256),
    ];
    const flush = "flush" in sim.io && random.chance(0.01);
    sim.poke(sim.io, { in: { valid, bits }, out: { ready }, ...("flush" in sim.io && { flush }) });
    const [hasRoom, hasData] = [model.length < depth, model.length > 0 && model[0].due <= cycle];
    sim.expect(sim.io, { in: { ready: hasRoom }, out: { valid: hasData } });
    if ("count" in sim.io) sim.expect(sim.io.count, model.length);
    if (hasData) sim.expect(sim.io.out.bits, model[0].bits);
    if (hasData && ready) moved += model.splice(0, 1).length;
    if (hasRoom && valid) model.push({ bits, due: cycle + latency });
    if (!hasRoom) cyclesFull++;
    if (flush) model = [];
    sim.step();
  }
  expect(cyclesFull).toBeGreaterThan(0);
  expect(moved).toBeGreaterThan(100);
}

const type = UInt(8);
const shapes = [1, 2, 3, 7, 8, 9].flatMap((depth) => [
  [depth, "registers", 1],
  [depth, "ram", 2],
]);

test.each(shapes)("a FIFO of depth %i in %s keeps order and timing, and flushes", (depth, storage, latency) => {
  exercise(Fifo({ type, depth, storage }), depth, latency);
  exercise(FlushableFifo({ type, depth, storage }), depth, latency);
});

test.each([
  [1, 1],
  [4, 2],
  [3, 4],
  [8, 7],
  [5, 20],
])("a delay FIFO of depth %i holds each item for %i cycles", (depth, latency) => {
  exercise(DelayFifo({ type, depth, latency }), depth, latency);
});

test("a FIFO carries structs, vectors and enums", () => {
  const type = Struct({ kind: Enum("A", "B", "C"), pair: Vec(2, SInt(5)), last: Bool, nothing: UInt(0) });
  const items = [
    { kind: "C", pair: [-16, 15], last: false, nothing: 0 },
    { kind: "B", pair: [0, -1], last: true, nothing: 0 },
  ];
  const sim = simulate(Fifo({ type, storage: "ram" }));
  sim.source(sim.io.in).push(...items);
  const sink = sim.sink(sim.io.out);
  sim.step(6);
  expect(sink.items).toEqual(items);
});

test.each([
  [2, 10, 7],
  [4, 3, 20],
  [16, 20, 3],
  [8, 10, 10],
])("an asynchronous FIFO of depth %i loses nothing between periods %i and %i", (depth, inClock, outClock) => {
  const sim = simulate(AsyncFifo({ type: UInt(16), depth }), { clocks: { inClock, outClock }, randomizeState: true });
  const items = Array.from({ length: 300 }, (_, index) => index * 211);
  const source = sim.source(sim.io.in, { stall: 0.3 });
  const sink = sim.sink(sim.io.out, { stall: 1 });
  source.push(...items);
  sim.step(200, { clock: sim.io.inClock });
  expect(items.length - source.pending).toBe(depth + 1);
  sink.stall = 0.3;
  sim.stepUntil(() => sink.items.length === items.length, { clock: sim.io.outClock });
  sim.step(20, { clock: sim.io.outClock });
  expect(sink.items).toEqual(items);
});

test.each([2, 3, 8])("with %i stages, an asynchronous FIFO's pointers each take that many edges to cross", (stages) => {
  const sim = simulate(AsyncFifo({ type, depth: 2, stages }));
  const { inClock, outClock } = sim.io;
  sim.poke(sim.io.in.valid, true);
  sim.step(1, { clock: inClock });
  // One more edge loads the output register.
  expect(sim.stepUntil(sim.io.out.valid, { clock: outClock })).toBe(stages + 1);

  sim.step(40, { clock: inClock });
  sim.expect(sim.io.in.ready, false);
  sim.poke(sim.io.out.ready, true);
  sim.step(1, { clock: outClock });
  expect(sim.stepUntil(sim.io.in.ready, { clock: inClock })).toBe(stages);
});

test("illegal options are refused by name", () => {
  expect(() => Fifo({ type, depth: 0 })).toThrow("Fifo: depth must be a whole number from 1 to 1048576, but it is 0.");
  expect(() => Fifo({ type, deep: 4 })).toThrow('Fifo has no option "deep". Its options are depth, storage.');
  expect(() => AsyncFifo({ type, depth: 6 })).toThrow("AsyncFifo: depth must be a power of two");
});
