import { readFileSync } from "node:fs";
import {
  Bool,
  connect,
  currentDomain,
  Decoupled,
  defineModule,
  emitVerilog,
  input,
  instance,
  output,
  reg,
  UInt,
  when,
} from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { delayed, Fifo } from "ferrite-hdl/generators";
import { simulate } from "ferrite-hdl/sim";
import { describe, expect, test } from "vitest";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";
import { cyclesOf } from "../support/vcd.js";
import { Named, watching } from "./watching.js";

describe("built in", () => watching(undefined));
describe("icarus", () => watching(icarus, needs("iverilog")));

const bytes = { a: input(UInt(8)), y: output(UInt(8)) };

test("a value has the same name in the Verilog as in the simulator", () => {
  const scramble = (value: UInt, key: number) => {
    const mixed = value.xor(key).add(value);
    return mixed.add(mixed.xor(1));
  };
  const Mixer = defineModule("Mixer", bytes, (io) => {
    const head = scramble(io.a, 3);
    const tail = scramble(head, 5);
    let total = tail.sub(head);
    for (const offset of [1, 2]) total = total.xor(tail.add(offset));
    const parts = [7, 9].map((key) => total.sub(key));
    io.y.set(parts[0].xor(parts[1]).not());
  });
  const wires = [...emitVerilog(Mixer).matchAll(/wire \[7:0\] ([a-z]\w*) = (.*);/g)];
  expect(wires.length).toBeGreaterThanOrEqual(9);
  const sim = simulate(Mixer);
  sim.poke(sim.io.a, 77);
  for (const [, name, text] of wires) {
    const script = text.replace(/\d+'d/g, "").replace(/\d+'h/g, "0x");
    const worked = Function(`return ${script.replace(/\b[a-z]\w*/g, (each) => `${sim.peek(sim.signal(each))}`)}`)();
    expect([name, sim.peek(sim.signal(name))]).toEqual([name, worked & 0xff]);
  }
});

test("a path keeps the meaning that it had before helpers passed names on", () => {
  const Staged = defineModule("Staged", bytes, (io) => {
    const staged = delayed(io.a);
    const earlier = staged.add(100);
    io.y.set(earlier);
  });
  const sim = simulate(Staged);
  sim.poke(sim.io.a, 5);
  sim.step();
  expect(["staged", "earlier", "earlier_1"].map((path) => sim.peek(sim.signal(path)))).toEqual([5, 5, 105]);
});

test("a port's fields are found beside an instance of its name", () => {
  const Queued = defineModule("Queued", { in: input(Decoupled(UInt(8))), out: output(Decoupled(UInt(8))) }, (io) => {
    const out = instance(Fifo({ type: UInt(8), depth: 2 }));
    connect(out.in, io.in);
    connect(io.out, out.out);
  });
  const Outer = defineModule("Outer", Queued.ports, (io) => {
    const queued = instance(Queued);
    connect(queued.in, io.in);
    connect(io.out, queued.out);
  });
  const sim = simulate(Outer);
  sim.poke(sim.io.in, { valid: true, bits: 9 });
  sim.step(3);
  expect(["queued.out.bits", "queued.out.count"].map((path) => sim.peek(sim.signal(path)))).toEqual([9, 2]);
});

test.each([
  ["dobuled", "doubled"],
  ["inverted", "left.inverted"],
  ["right.invertd", "right.inverted"],
  ["rigth.inverted", "right.inverted"],
  ["chosen.tg", "chosen.tag"],
])("for %s, an error suggests %s", (path, meant) => {
  expect(() => simulate(Named, { warn: () => {} }).signal(path)).toThrow(`Did you mean "${meant}"?`);
});

test("no name is suggested for one that is like none", () => {
  expect(() => simulate(Named, { warn: () => {} }).signal("quotient")).toThrow(/Its instances are left, right\.$/);
});

test("a value that needs a reset which the module lacks is left out", () => {
  const Plain = defineModule("Plain", bytes, (io) => {
    const awake = currentDomain().reset.not();
    const inverse = io.a.not();
    io.y.set(inverse);
    void awake;
  });
  const sim = simulate(Plain);
  sim.expect(sim.signal("inverse"), 255);
  expect(() => sim.signal("awake")).toThrow('Plain has no signal "awake"');
});

describe("a body with effects of its own", () => {
  const chainOf = (length: (run: number) => number) => {
    const counter = { runs: 0 };
    const module = defineModule("Chain", bytes, (io) => {
      const run = ++counter.runs;
      const first = io.a.add(run);
      const last = Array.from({ length: length(run) })
        .reduce<UInt>((sum) => sum.add(1), first)
        .xor(run);
      io.y.set(delayed(last));
    });
    return { counter, module };
  };

  test("runs once if it is short, if a VCD is asked for at the start, or if no value is asked for", () => {
    const [short, recorded, unwatched] = [chainOf(() => 10), chainOf(() => 300), chainOf(() => 300)];
    const sims = [simulate(short.module), simulate(recorded.module, { vcd: scratch()("run.vcd") })];
    expect(sims.map((sim) => sim.peek(sim.signal("last")))).toEqual([11 ^ 1, (301 % 256) ^ 1]);
    for (const sim of sims) sim.close();
    simulate(unwatched.module).signal("earlier");
    expect([short, recorded, unwatched].map(({ counter }) => counter.runs)).toEqual([1, 1, 1]);
  });

  test("runs once around a block of the library, whose values are found all the same", () => {
    let runs = 0;
    const Around = defineModule("Around", { in: input(Decoupled(UInt(8))), out: output(Decoupled(UInt(8))) }, (io) => {
      runs++;
      const queue = instance(Fifo({ type: UInt(8), depth: 4 }));
      connect(queue.in, io.in);
      connect(io.out, queue.out);
    });
    const [early, late] = [scratch()("early.vcd"), scratch()("late.vcd")];
    const sim = simulate(Around);
    sim.startVcd(late);
    sim.close();
    expect(runs).toBe(1);
    simulate(Around, { vcd: early }).close();
    const [first, second] = [early, late].map((file) => readFileSync(file, "utf8").split("$enddefinitions")[0]);
    expect(second).toBe(first);
  });

  test("keeps the constants of its first run", () => {
    const sim = simulate(chainOf(() => 300).module);
    sim.expect(sim.signal("last"), (301 % 256) ^ 1);
  });

  test.each([
    ["differs", (run: number) => 300 + run],
    ["throws", (run: number) => (run === 1 ? 300 : expect.unreachable())],
  ])("still runs if its second run %s, and says which names are missing", (_, length) => {
    const file = scratch()("run.vcd");
    const sim = simulate(chainOf(length).module);
    sim.startVcd(file);
    sim.step();
    expect(() => sim.signal("last")).toThrow("Named values are missing from Chain.");
    sim.close();
    const text = readFileSync(file, "utf8");
    expect(text).toContain("$comment Named values are missing from Chain.");
    expect(cyclesOf(text).first).toEqual([1]);
  });
});

describe("force", () => {
  const Timer = defineModule("Timer", { run: input(Bool), count: output(UInt(32)), laps: output(UInt(32)) }, (io) => {
    const [elapsed, rounds] = [reg(UInt(32), { init: 0 }), reg(UInt(32), { init: 0 })];
    const due = elapsed.eq(999_999);
    const next = elapsed.add(1);
    when(io.run, () => elapsed.set(next));
    when(due, () => {
      elapsed.set(0);
      rounds.set(rounds.add(1));
    });
    io.count.set(elapsed);
    io.laps.set(rounds);
  });

  test("keeps jumps over idle cycles exact", () => {
    const sim = simulate(Timer);
    sim.poke(sim.io.run, true);
    sim.step(2_500_000);
    sim.force(sim.signal("due"), false);
    sim.step(1e9);
    sim.expect(sim.io, { count: 1_000_500_000, laps: 2 });
    sim.release(sim.signal("due"));
    sim.force(sim.signal("elapsed"), 999_999);
    sim.step(1e9);
    sim.expect(sim.io, { count: 999_999, laps: 1_000_000_002 });
    sim.force(sim.signal("elapsed"), 10);
    sim.release(sim.signal("elapsed"));
    expect(sim.stepUntil(sim.signal("due"), { limit: 2e6 })).toBe(999_989);
  });

  test("in a task lands with its pokes, and ahead of them", () => {
    const sim = simulate(Timer);
    const [elapsed, next] = [sim.signal("elapsed"), sim.signal("next")];
    sim.poke(sim.io.run, true);
    const seen = [];
    const task = sim.fork(function* () {
      yield 1;
      sim.force(next, 50);
      seen.push(sim.peek(next));
      yield 1;
      seen.push(sim.peek(next));
      sim.force(elapsed, 7);
      sim.poke(elapsed, 8);
      yield 1;
      seen.push(sim.peek(elapsed));
      sim.release([elapsed, next]);
      sim.poke(elapsed, 9);
      yield 1;
      seen.push(sim.peek(elapsed));
    });
    sim.join(task);
    expect([...seen, sim.peek(elapsed)]).toEqual([1, 50, 7, 9, 10]);
  });

  test("holds an input against pokes, resets and agents, which take over again on release", () => {
    const stream = Decoupled(UInt(8));
    const Through = defineModule("Through", { in: input(stream), out: output(stream) }, (io) => connect(io.out, io.in));
    const sim = simulate(Through);
    const sink = sim.sink(sim.io.out);
    sim.force(sim.io.out.ready, false);
    sim.source(sim.io.in).push(1, 2, 3);
    sim.step(5);
    expect(sink.items).toEqual([]);
    sim.release(sim.io.out.ready);
    sim.step(5);
    expect(sink.items).toEqual([1, 2, 3]);

    const timer = simulate(Timer);
    timer.force(timer.io.run, true);
    timer.poke(timer.io.run, false);
    timer.step(3);
    timer.reset();
    timer.step(2);
    timer.poke(timer.io.run, true);
    timer.force(timer.signal("reset"), false);
    timer.reset();
    timer.release(timer.io);
    timer.step();
    timer.expect(timer.io, { run: true, count: 4 });
  });

  test("refuses what it cannot do, and then forces nothing", () => {
    const sim = simulate(Named, { warn: () => {} });
    expect(() => sim.force(sim.signal("clock"), true)).toThrow("clock is a clock, so it cannot be forced.");
    expect(() => sim.force(sim.signal("limit"), 1)).toThrow("limit is a constant");
    expect(() => sim.force(sim.signal("entry"), { valid: true, tag: 32 })).toThrow("entry.tag holds a whole number");
    sim.expect(sim.signal("entry.valid"), false);
    expect(() => sim.force(simulate(Timer).io.run, true)).toThrow("run belongs to another simulation");
  });
});
