import { readFileSync } from "node:fs";
import {
  Bool,
  clockDomain,
  connect,
  currentDomain,
  Decoupled,
  defineModule,
  input,
  instance,
  output,
  printf,
  reg,
  Struct,
  UInt,
  Valid,
  Vec,
  when,
  withDomain,
} from "ferrite-hdl";
import { AsyncFifo, Fifo, ResetSynchronizer } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { Counter, Doubler } from "./designs.js";

const Byte = Decoupled(UInt(8));
const range = (length) => Array.from({ length }, (_, index) => index);

describe("a poked reset", () => {
  const TwoQueues = defineModule(
    "TwoQueues",
    { a: input(Byte), b: input(Byte), aOut: output(Byte), bOut: output(Byte), otherReset: input(Bool) },
    (io) => {
      const join = (from, to) => {
        const queue = instance(Fifo({ type: UInt(8), depth: 4 }));
        connect(queue.in, from);
        connect(to, queue.out);
      };
      join(io.a, io.aOut);
      withDomain(clockDomain({ clock: currentDomain().clock, reset: io.otherReset }), () => join(io.b, io.bOut));
    },
  );

  test("stops only the agents of its own domain, and loses none of their items", () => {
    const sim = simulate(TwoQueues);
    const sinks = [sim.sink(sim.io.aOut), sim.sink(sim.io.bOut)];
    for (const port of [sim.io.a, sim.io.b]) sim.source(port).push(1, 2, 3, 4, 5);
    sim.poke(sim.io.otherReset, true);
    sim.step(8);
    expect(sinks.map(({ items }) => items)).toEqual([[1, 2, 3, 4, 5], []]);
    sim.poke(sim.io.otherReset, false);
    sim.step(8);
    expect(sinks[1].items).toEqual([1, 2, 3, 4, 5]);
  });

  test("may come from a task, and a push meanwhile waits", () => {
    const sim = simulate(Fifo({ type: UInt(8), depth: 4 }));
    const source = sim.source(sim.io.in);
    const sink = sim.sink(sim.io.out);
    sim.fork(function* () {
      sim.poke(sim.signal("reset"), true);
      yield 2;
      source.push(7, 8);
      yield 2;
      expect(sim.peek(sim.io.in.valid)).toBe(false);
      sim.poke(sim.signal("reset"), false);
    });
    sim.step(10);
    expect(sink.items).toEqual([7, 8]);
  });

  test("is followed through a synchroniser, even as a pulse between edges", () => {
    const Synchronised = defineModule(
      "Synchronised",
      { button: input(Bool), in: input(Byte), out: output(Byte) },
      (io) => {
        const synchroniser = instance(ResetSynchronizer());
        synchroniser.asyncReset.set(io.button);
        withDomain(
          clockDomain({ clock: currentDomain().clock, reset: synchroniser.syncReset, resetKind: "async" }),
          () => {
            const queue = instance(Fifo({ type: UInt(8), depth: 4 }));
            connect(queue.in, io.in);
            connect(io.out, queue.out);
          },
        );
      },
    );
    const sim = simulate(Synchronised);
    sim.step(3);
    sim.sink(sim.io.out, { stall: 1 });
    sim.source(sim.io.in).push(1);
    sim.step(3);
    sim.expect(sim.io.out.valid, true);
    sim.poke(sim.io.button, true);
    sim.poke(sim.io.button, false);
    sim.step(3);
    sim.expect(sim.io.out.valid, false);
  });

  test("on one side of a crossing leaves the other side's agent running", () => {
    const sim = simulate(AsyncFifo({ type: UInt(8) }), { clocks: { inClock: 10, outClock: 7 } });
    const source = sim.source(sim.io.in);
    const sink = sim.sink(sim.io.out);
    source.push(1, 2, 3);
    sim.poke(sim.io.outReset, true);
    sim.step(5);
    expect([source.pending, sim.peek(sim.io.out.ready)]).toEqual([0, false]);
    sim.poke(sim.io.outReset, false);
    sim.step(10);
    expect(sink.items).toEqual([1, 2, 3]);
  });
});

describe("a cancelled task", () => {
  const enabling = (sim, cleanUp = function* () {}) =>
    function* () {
      try {
        sim.poke(sim.io.enable, true);
        for (;;) {
          yield 1;
          sim.poke(sim.io.enable, true);
        }
      } finally {
        yield* cleanUp();
        sim.poke(sim.io.enable, false);
      }
    };

  test("runs its finally block", () => {
    const sim = simulate(Counter());
    const task = sim.fork(enabling(sim));
    sim.step(3);
    task.cancel();
    task.cancel();
    sim.step(10);
    expect([sim.peek(sim.io.count), task.done, task.result]).toEqual([3, true, undefined]);
  });

  test("may wait while it cleans up", () => {
    const sim = simulate(Counter());
    const task = sim.fork(
      enabling(sim, function* () {
        yield 2;
      }),
    );
    sim.step(3);
    task.cancel();
    sim.step(10);
    sim.expect(sim.io.count, 5);
  });

  test.each([false, true])("cleans up after the same edge whichever task is first (swapped: %s)", (isSwapped) => {
    const sim = simulate(Counter());
    const canceller = function* () {
      yield 3;
      task.cancel();
    };
    if (isSwapped) sim.fork(canceller);
    const task = sim.fork(enabling(sim));
    if (!isSwapped) sim.fork(canceller);
    sim.step(10);
    sim.expect(sim.io.count, 3);
  });

  test("may be the one that cancels, and an error in its clean-up is thrown", () => {
    const sim = simulate(Counter());
    const task = sim.fork(function* () {
      try {
        yield 1;
        task.cancel();
        yield 1;
        sim.poke(sim.io.enable, true);
      } finally {
        sim.expect(sim.io.count, 9);
      }
    });
    expect(() => sim.step(5)).toThrow("In cycle 0, count is 0, but 9");
    sim.step(5);
    sim.expect(sim.io.count, 0);
  });
});

describe("a print listener", () => {
  const Talker = defineModule("Talker", { count: output(UInt(32)), next: output(UInt(32)) }, (io) => {
    const count = reg(UInt(32), { init: 0 });
    const square = reg(UInt(32), { init: 0 });
    count.set(count.add(1));
    square.set(square.add(count.shl(1)).add(1));
    io.count.set(count);
    io.next.set(count.add(1));
    when(count.truncate(15).eq(5), () => printf`${count}`);
  });

  test("peeks ports and registers as they were before its edge, also once a long run is compiled again", () => {
    const seen = [];
    const print = (line) => seen.push([Number(line), sim.cycle, sim.peek(sim.io), sim.peek(sim.signal("square"))]);
    const sim = simulate(Talker, { print });
    sim.step(300_000);
    const cycles = range(10).map((index) => 5 + index * 2 ** 15);
    expect(seen).toEqual(cycles.map((at) => [at, at, { count: at, next: at + 1 }, (at * at) % 2 ** 32]));
  });

  test.each([1, 40])("starts a task, a table or a VCD right after its edge, in steps of %i", (size) => {
    const madeBy = (listen) => {
      const made = [];
      const sim = simulate(Talker, { print: () => made.push(listen(sim)) });
      while (sim.cycle < 40) sim.step(size);
      sim.close();
      return made[0];
    };
    const task = madeBy((sim) =>
      sim.fork(function* () {
        yield 2;
        return sim.cycle;
      }),
    );
    expect(task.result).toBe(7);
    expect(String(madeBy((sim) => sim.waveform(sim.io.count)))).toMatch(/^count +6 +7 /m);
    const file = scratch()("run.vcd");
    madeBy((sim) => sim.startVcd(file));
    const times = readFileSync(file, "utf8").match(/^#\d+/gm);
    // The reset took an edge too.
    expect([times[0], times.at(-1)]).toEqual(["#70", "#410"]);
  });

  test("ends the step with its error, and cannot step", () => {
    const sim = simulate(Talker, { print: () => sim.step() });
    expect(() => sim.step(100)).toThrow("A print listener may not call step.");
    expect(sim.cycle).toBe(6);
  });
});

describe("a source", () => {
  const through = (type, ...pushes) => {
    const sim = simulate(Fifo({ type, depth: 4 }));
    const source = sim.source(sim.io.in);
    const sink = sim.sink(sim.io.out);
    for (const given of pushes) source.push(...given);
    sim.step(source.pending + 2);
    return sink.items;
  };

  test("takes a whole frame as one array or typed array", () => {
    const frame = Uint8Array.from({ length: 640 * 480 }, (_, index) => index * 7);
    expect(Buffer.from(through(UInt(8), [frame])).equals(frame)).toBe(true);
    expect(through(Struct({ a: Bool }), [[{ a: true }, {}]], [[]])).toEqual([{ a: true }, { a: false }]);
  });

  test("tells a vector from a list of them", () => {
    const [a, b, c] = [range(2), [2, 3], [4, 5]];
    expect(through(Vec(2, UInt(8)), [a], [[b, Uint8Array.from(c)]], [a, b], [[]])).toEqual([a, b, c, a, b, [0, 0]]);
    expect(through(Vec(1, Vec(2, UInt(8))), [[a]], [[[b], [c]]])).toEqual([[a], [b], [c]]);
  });

  test("queues nothing of a push that has a bad item", () => {
    const sim = simulate(Fifo({ type: Struct({ a: UInt(4), b: UInt(4) }) }));
    const source = sim.source(sim.io.in);
    expect(() => source.push({ a: 1, b: 1 }, { a: 2, b: 16 })).toThrow("in.bits.b holds a whole number from 0 to 15");
    source.push({ b: 3 });
    sim.step(3);
    sim.expect(sim.io, { count: 1, out: { bits: { a: 0, b: 3 } } });
  });
});

describe("a monitor", () => {
  const Chain = (forgets) =>
    defineModule("Chain", { in: input(Byte), out: output(Decoupled(UInt(9))), tap: output(Valid(UInt(8))) }, (io) => {
      const doubler = instance(Doubler({ forgets }));
      const queue = instance(Fifo({ type: UInt(9), depth: 2 }));
      connect(doubler.in, io.in);
      connect(queue.in, doubler.out);
      connect(io.out, queue.out);
      connect(io.tap, { valid: io.in.valid.and(io.in.ready), bits: io.in.bits });
    });
  const run = (forgets, watch) => {
    const sim = simulate(Chain(forgets), { seed: 5 });
    const watched = watch(sim);
    const sink = sim.sink(sim.io.out, { stall: 0.7 });
    sim.source(sim.io.in, { stall: 0.2 }).push(range(50));
    sim.stepUntil(() => sink.items.length === 50, { limit: 1000 });
    return { watched, cycles: sim.cycle };
  };

  test("collects from an inner stream, a driven port and a Valid one, and changes nothing", () => {
    const { watched, cycles } = run(false, (sim) =>
      [sim.signal("queue.in"), sim.io.in, sim.io.tap, sim.io.out].map((stream) => sim.monitor(stream)),
    );
    const [inner, port, tap, last] = watched;
    expect(inner.items).toEqual(range(50).map((item) => 2 * item));
    expect([port.items, tap.items, tap.cycles]).toEqual([range(50), range(50), port.cycles]);
    expect(inner.cycles[0]).toBe(port.cycles[0] + 1);
    expect([last.cycles.at(-1) + 1, run(false, () => {}).cycles]).toEqual([cycles, cycles]);
  });

  test("finds a broken handshake inside, and shows that stream", () => {
    expect(() => run(true, (sim) => sim.monitor(sim.signal("doubler.out")))).toThrow(
      /before the item on doubler\.out was taken.*> doubler\.out\.ready +[01 ]+\n/s,
    );
  });

  test("is what a sink or a source on an inner stream points to", () => {
    const sim = simulate(Chain(false));
    expect(() => sim.sink(sim.signal("queue.in"))).toThrow(/both ends of queue\.in.*sim\.monitor/);
    expect(() => sim.source(sim.signal("queue.in"))).toThrow(/both ends of queue\.in.*sim\.force/);
    expect(() => sim.sink(sim.io.tap)).toThrow("use sim.monitor");
    expect(() => sim.monitor(sim.signal("queue.count"))).toThrow("queue.count is not");
  });
});
