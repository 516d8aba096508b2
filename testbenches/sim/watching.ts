import { readFileSync } from "node:fs";
import {
  assert,
  at,
  Bool,
  cat,
  clockDomain,
  cover,
  defineModule,
  Enum,
  input,
  instance,
  lit,
  memory,
  mux,
  output,
  printf,
  reg,
  SFixed,
  Struct,
  UInt,
  unpack,
  Vec,
  when,
  wire,
  withDomain,
} from "ferrite-hdl";
import { type Engine, simulate } from "ferrite-hdl/sim";
import { expect, onTestFinished, test as plainTest } from "vitest";
import { scratch } from "../support/scratch.js";
import { cyclesOf } from "../support/vcd.js";

const Mode = Enum("off", "slow", "fast");
const Entry = Struct({ valid: Bool, mode: Mode, tag: UInt(5) });

function averaged(first: UInt, second: UInt): UInt {
  const wide = first.addWide(second);
  return wide.slice(8, 1);
}

const Child = defineModule("Child", { in: input(UInt(8)), out: output(UInt(8)) }, (io) => {
  const inverted = io.in.not();
  io.out.set(inverted);
});

/** Most of its values are read by nothing, so that the netlist lacks them. */
export const Named = defineModule("Named", { a: input(UInt(8)), pick: input(Bool), sum: output(UInt(8)) }, (io) => {
  const doubled = io.a.add(io.a);
  const nibble = doubled.slice(7, 4);
  const negative = io.a.asSInt();
  const real = negative.asFixed(4);
  const entry = unpack(Entry, io.a);
  const chosen = mux(io.pick, entry, { valid: true, mode: "fast", tag: 7 });
  const { tag: label } = unpack(Entry, doubled);
  const crumbs = unpack(Vec(4, UInt(2)), io.a);
  const crumb = at(crumbs, io.pick.asUInt());
  const scaled = [1, 2, 3].map((factor) => nibble.mul(lit(UInt(2), factor)));
  const mean = averaged(io.a, doubled);
  const limit = lit(SFixed(4, 4), 1.5);
  const wanted = mux(io.pick, "slow", "off");
  const mode = reg(Mode, { init: "off" });
  mode.set(wanted);
  const rom = memory(Entry, { depth: 2, init: [3, 4].map((tag) => ({ valid: true, mode: "slow" as const, tag })) });
  const now = rom.readAsync(io.pick.asUInt());
  const later = rom.read(io.pick.asUInt());
  const [left, right] = [instance(Child), instance(Child)];
  left.in.set(io.a);
  right.in.set(doubled);
  const sum = left.out.add(right.out);
  io.sum.set(sum.add(1));
  void [real, chosen, label, crumb, scaled, mean, limit, now, later];
});

const outputs = ["first", "second", "third", "fourth", "fifth"] as const;
const Twins = defineModule(
  "Twins",
  {
    a: input(UInt(8)),
    talk: input(Bool),
    first: output(UInt(8)),
    second: output(UInt(8)),
    third: output(UInt(8)),
    fourth: output(UInt(8)),
    fifth: output(UInt(8)),
  },
  (io) => {
    const [one, other] = [wire(UInt(8)), wire(UInt(8))];
    one.set(io.a);
    other.set(io.a);
    const plus = one.add(1);
    const again = one.add(1);
    const retyped = other.asSInt();
    const upper = other.slice(7, 4);
    const joined = cat(upper.slice(3, 2), other.slice(5, 0));
    const patched = wire(UInt(8));
    patched.set(joined);
    patched.setBit(0, false);
    for (const [index, value] of [plus, again, retyped.asUInt(), other, patched].entries())
      io[outputs[index]].set(value);

    const words = memory(UInt(8), { depth: 2 });
    words.write(0, plus);
    const word = words.read(0);
    const kept = reg(Struct({ low: UInt(4), high: UInt(4) }));
    kept.low.set(word.slice(3, 0));
    kept.high.set(word.slice(7, 4));
    when(io.talk, () => printf`${plus}`);
    assert(again.ne(99), "not 99");
    cover(plus.eq(50));
  },
);

const Held = defineModule("Held", { clear: input(Bool), count: output(UInt(8)) }, (io) => {
  const armed = reg(Bool, { init: false });
  withDomain(clockDomain({ reset: io.clear.or(armed), resetKind: "async" }), () => {
    const total = reg(UInt(8), { init: 1 });
    total.set(total.add(1));
    io.count.set(total);
  });
});

/** Testbenches of named values and of `force` that must hold, unchanged, on every engine. */
export function watching(engine: Engine | undefined, test = plainTest) {
  const start: typeof simulate = (module, options) => {
    const sim = simulate(module, { warn: () => {}, ...options, engine });
    onTestFinished(() => sim.close());
    return sim;
  };

  test("every named value can be peeked, with its type", () => {
    const sim = start(Named);
    sim.poke(sim.io, { a: 0b10110_01_1, pick: true });
    sim.step();
    const entry = { valid: true, mode: "slow", tag: 0b10110 };
    const expected = {
      doubled: 102,
      nibble: 6,
      negative: -77,
      real: -77 / 16,
      entry,
      chosen: entry,
      "chosen.mode": "slow",
      chosen_tag: 0b10110,
      label: 0b01100,
      crumbs: [3, 0, 3, 2],
      crumb: 0,
      scaled: [6, 12, 18],
      "scaled[2]": 18,
      scaled_1: 12,
      mean_wide: 281,
      wide: 281,
      mean: 140,
      limit: 1.5,
      wanted: "slow",
      now: { valid: true, mode: "slow", tag: 4 },
      "later.tag": 4,
      "left.inverted": 76,
      "right.inverted": 153,
      // The port keeps its path, and so does the read port's word.
      sum: 230,
      sum_1: 229,
      later: 0b00100_01_1,
    };
    const peeked = Object.keys(expected).map((path) => [path, sim.peek(sim.signal(path))]);
    expect(Object.fromEntries(peeked)).toEqual(expected);
    sim.poke(sim.io.pick, false);
    sim.expect(sim.signal("chosen"), { valid: true, mode: "fast", tag: 7 });
    expect(() => sim.poke(sim.signal("doubled"), 1)).toThrow("doubled is driven by logic");
  });

  test("named values are in a table and in a VCD that start in the middle of a run", () => {
    const file = scratch()("run.vcd");
    const sim = start(Named);
    sim.step(3);
    sim.startVcd(file);
    const table = sim.waveform(sim.signal("negative"), sim.signal("wanted"));
    for (const a of [1, 255]) {
      sim.poke(sim.io, { a, pick: a > 1 });
      sim.step();
    }
    sim.close();
    expect(`${table}`).toMatch(/negative +1 +-1\nwanted +off +slow/);
    expect(cyclesOf(readFileSync(file, "utf8"))).toMatchObject({
      doubled: [2, 254],
      scaled_2: [0, 45],
      chosen_tag: [7, 31],
      wanted_name: ["off", "slow"],
      now_tag: [3, 4],
      "right.inverted": [253, 1],
    });
  });

  test("a force reaches the readers of its target, and no others", () => {
    const sim = start(Twins);
    sim.poke(sim.io.a, 0x10);
    const seen = () => outputs.map((name) => sim.peek(sim.io[name]));
    const unforced = [0x11, 0x11, 0x10, 0x10, 0x10];
    for (const [path, value, expected] of [
      ["one", 0x20, [0x21, 0x21, 0x10, 0x10, 0x10]],
      ["other", 0x20, [0x11, 0x11, 0x20, 0x20, 0x20]],
      ["plus", 5, [5, 0x11, 0x10, 0x10, 0x10]],
      ["retyped", -1, [0x11, 0x11, 0xff, 0x10, 0x10]],
      ["upper", 0xc, [0x11, 0x11, 0x10, 0x10, 0xd0]],
      ["joined", 0xff, [0x11, 0x11, 0x10, 0x10, 0xfe]],
      ["fourth", 7, [0x11, 0x11, 0x10, 7, 0x10]],
      ["a", 2, [3, 3, 2, 2, 2]],
      ["again", 0, [0x11, 0, 0x10, 0x10, 0x10]],
      ["patched", 1, [0x11, 0x11, 0x10, 0x10, 1]],
      ["first", 9, [9, 0x11, 0x10, 0x10, 0x10]],
    ] as const) {
      sim.force(sim.signal(path), value);
      sim.step();
      expect([path, sim.peek(sim.signal(path)), seen()]).toEqual([path, value, expected]);
      sim.release(sim.signal(path));
      expect([path, seen()]).toEqual([path, unforced]);
    }
  });

  test("memories, prints, checks, counts and a VCD under way see a force", () => {
    const vcd = scratch()("run.vcd");
    const lines = [];
    const sim = start(Twins, { vcd, print: (line) => lines.push(line) });
    const words = sim.memory("words");
    sim.poke(sim.io, { a: 49, talk: true });
    sim.step(2);
    sim.force(sim.signal("one"), 6);
    sim.step();
    expect(words.read(0)).toBe(7);
    sim.force(sim.signal("plus"), 50);
    sim.force(sim.signal("word"), 0xab);
    sim.force(sim.signal("kept"), { high: 1 });
    sim.step();
    sim.expect(sim.signal("kept"), { low: 0xb, high: 1 });
    expect(lines).toEqual(["50", "50", "7", "50"]);
    expect(sim.coverage().points[0].count).toBe(3);
    sim.force(sim.signal("again"), 99);
    expect(() => sim.step()).toThrow("not 99");
    sim.close();
    expect(cyclesOf(readFileSync(vcd, "utf8"))).toMatchObject({
      one: [0, 49, 49, 6, 6, 6],
      other: [0, 49, 49, 49, 49, 49],
      fourth: [0, 49, 49, 49, 49, 49],
      first: [1, 50, 50, 7, 50, 50],
    });
  });

  test("a poke does not outlast an asynchronous reset that is held, but a force does", () => {
    const sim = start(Held);
    const [total, armed] = [sim.signal("total"), sim.signal("armed")];
    sim.poke(sim.io.clear, true);
    sim.poke(total, 42);
    sim.expect(sim.io.count, 1);
    sim.poke([total, sim.io.clear], [42, false]);
    sim.expect(sim.io.count, 42);
    sim.poke([armed, total], [true, 43]);
    sim.expect(sim.io.count, 1);
    sim.poke([total, armed], [44, false]);
    sim.expect(sim.io.count, 44);

    sim.force(total, 7);
    sim.poke(sim.io.clear, true);
    sim.step(2);
    sim.expect(sim.io.count, 7);
    sim.release(total);
    sim.expect(sim.io.count, 1);
  });
}
