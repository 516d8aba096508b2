import {
  Bool,
  Clock,
  clockDomain,
  currentDomain,
  defineModule,
  frequencyOf,
  input,
  instance,
  output,
  reg,
  UInt,
  when,
  withDomain,
} from "ferrite-hdl";
import { ClockDivider, ClockGate, ClockSwitch, domainOn } from "ferrite-hdl/generators";
import { seededRandom, simulate } from "ferrite-hdl/sim";
import { describe, expect, test } from "vitest";
import { faultsOf } from "../../support/faults.js";
import { scratch } from "../../support/scratch.js";
import { edgeCount, pulsesOf } from "./edges.js";

describe("ClockDivider", () => {
  test.each([2, 3, 4, 5, 7, 16, 25])("by %i is high for half of each period", (divide) => {
    const vcd = scratch()("run.vcd");
    const sim = simulate(ClockDivider({ divide }), { vcd, strict: true });
    sim.step(4 * divide);
    sim.close();
    const expected = [0, 1, 2, 3].map((period) => 10_000 * (1 + period * divide));
    expect(pulsesOf(vcd, "out")).toEqual(expected.map((rise) => ({ rise, fall: rise + 5000 * divide })));
  });

  test.each([6, 9])("by %i passes on its frequency, and one cycle of reset reaches its domain", (divide) => {
    const body = (io) => {
      const slow = domainOn(instance(ClockDivider({ divide })).out);
      expect(frequencyOf(slow.clock)).toBe(18 / divide);
      const copy = reg(UInt(16));
      copy.set(edgeCount(slow));
      io.count.set(copy);
    };
    const sim = simulate(defineModule("Top", { count: output(UInt(16)) }, body, { mhz: 18 }), { strict: true });
    for (let offset = 0; offset < divide; offset++) {
      sim.step(6 * divide + offset);
      expect(sim.peek(sim.io.count)).toBeGreaterThan(2);
      sim.poke(sim.signal("reset"), true);
      sim.step();
      sim.poke(sim.signal("reset"), false);
      sim.step(divide + 1);
      sim.expect(sim.io.count, 0);
    }
  });
});

describe.each(["flip-flop", "latch"])("ClockGate with a %s", (storage) => {
  const ports = { enable: input(Bool), data: input(UInt(8)), gated: output(UInt(8)), enabled: output(UInt(8)) };
  const body = (io) => {
    const gate = instance(ClockGate({ storage }));
    gate.enable.set(io.enable);
    expect(frequencyOf(gate.out)).toBe(20);
    const data = reg(UInt(8), { init: 0 });
    data.set(io.data);
    const domain = clockDomain({ ...currentDomain(), clock: gate.out });
    const gated = withDomain(domain, () => reg(UInt(8), { init: 1 }));
    const enabled = reg(UInt(8), { init: 1 });
    gated.set(gated.add(data));
    when(io.enable, () => enabled.set(enabled.add(data)));
    io.gated.set(gated);
    io.enabled.set(enabled);
  };

  test.each([{}, { activeLow: true }, { resetKind: "async" }])("acts as an enable, through a reset of %j", (style) => {
    const sim = simulate(defineModule("Top", ports, body, { mhz: 20, ...style }), { strict: true });
    const random = seededRandom(1);
    for (let cycle = 0; cycle < 300; cycle++) {
      sim.poke(sim.io, { enable: random.chance(0.4), data: random.below(256) });
      if (random.chance(0.05)) sim.reset();
      else sim.step();
      sim.expect(sim.io.gated, sim.peek(sim.io.enabled));
    }
  });

  test("gives whole pulses, though `enable` changes while the clock is high", () => {
    const vcd = scratch()("run.vcd");
    const sim = simulate(ClockGate({ storage }), { vcd, strict: true });
    const enables = [false, false, true, false, true, true, false];
    for (const enable of enables) {
      sim.poke(sim.io.enable, enable);
      sim.step();
    }
    sim.step();
    sim.close();
    const pulses = pulsesOf(vcd, "clock").slice(-enables.length);
    expect(pulsesOf(vcd, "out").filter(({ rise }) => rise >= pulses[0].rise)).toEqual(
      pulses.filter((_, cycle) => enables[cycle]),
    );
  });
});

describe("ClockSwitch", () => {
  const clocks = { clock: input(Clock), first: input(Clock), second: input(Clock) };
  const Switched = defineModule("Switched", { ...clocks, select: input(Bool), out: output(Clock) }, (io) => {
    const chooser = instance(ClockSwitch());
    chooser.in[0].set(io.first);
    chooser.in[1].set(io.second);
    chooser.select.set(io.select);
    io.out.set(chooser.out);
  });

  test.each([
    [10, 10, 0],
    [10, 10, 5],
    [10, 10.2, 0],
    [10, 20, 0],
    [30, 10, 0],
    [7, 11, 3],
    [4, 62, 1],
    [46, 6, 2],
  ])("between %d and %d ns, %d apart, passes only whole pulses, and settles in time", (first, second, phase) => {
    const vcd = scratch()("run.vcd");
    const timing = { clock: 1.3, first, second: { period: second, phase } };
    const sim = simulate(Switched, { vcd, clocks: timing, strict: true });
    const random = seededRandom(first + 100 * phase);
    const latency = 3.5 * (first + second);
    const stays = [];
    for (let change = 0; change < 80; change++) {
      const [select, start] = [change % 2 === 0, sim.time];
      sim.poke(sim.io.select, select);
      // Most changes come before the last has been carried out.
      const length = change % 5 === 0 ? 3 * latency : latency / 2 ** random.below(5);
      sim.step(1 + Math.floor((length / 1.3) * (1 - random.below(100) / 400)), { clock: sim.io.clock });
      stays.push({ select, from: 1000 * (start + 2 * latency), to: 1000 * sim.time });
    }
    sim.close();

    const [out, ...inputs] = ["out", "first", "second"].map((name) => pulsesOf(vcd, name));
    const whole = new Set(inputs.flat().map((pulse) => JSON.stringify(pulse)));
    expect(out.filter((pulse) => !whole.has(JSON.stringify(pulse)))).toEqual([]);
    const lows = out.slice(1).map(({ rise }, index) => rise - out[index].fall);
    expect(Math.min(...lows)).toBe(500 * Math.min(first, second));
    const settled = stays.filter(({ from, to }) => from < to);
    expect(settled.length).toBe(16);
    for (const { select, from, to } of settled) {
      const during = (pulses) => pulses.filter(({ rise, fall }) => rise > from && fall < to);
      expect(during(out)).toEqual(during(inputs[Number(select)]));
    }
  });

  test("between a clock and its gated copy, waits for the stopped one, coming and going", () => {
    const ports = { runs: input(Bool), select: input(Bool), count: output(UInt(16)), onGated: output(Bool) };
    const Top = defineModule("Top", ports, (io) => {
      const gate = instance(ClockGate());
      const chooser = instance(ClockSwitch());
      gate.enable.set(io.runs);
      chooser.in[0].set(currentDomain().clock);
      chooser.in[1].set(gate.out);
      chooser.select.set(io.select);
      io.count.set(edgeCount({ clock: chooser.out }));
      io.onGated.set(chooser.active[1]);
    });
    const sim = simulate(Top, { strict: true });
    const outcomeOf = (inputs) => {
      sim.poke(sim.io, inputs);
      sim.step(10);
      const before = sim.peek(sim.io.count);
      sim.step(10);
      return [sim.peek(sim.io.count) - before, sim.peek(sim.io.onGated)];
    };
    expect(outcomeOf({ runs: false, select: false })).toEqual([10, false]);
    expect(outcomeOf({ select: true })).toEqual([0, false]);
    expect(outcomeOf({ select: false })).toEqual([0, false]);
    expect(outcomeOf({ runs: true, select: true })).toEqual([10, true]);
    expect(outcomeOf({ runs: false, select: false })).toEqual([0, true]);
    expect(outcomeOf({ runs: true })).toEqual([10, false]);
  });
});

test.each([true, false, 1, null, {}])("domainOn refuses %j as `locked`, at the caller's line", (locked) => {
  const Top = defineModule("Top", { other: input(Clock) }, (io) => {
    domainOn(io.other, { locked });
  });
  expect(faultsOf(Top)).toEqual([
    {
      code: "wrong-type",
      message: "The `locked` of domainOn() must be a Bool signal.",
      line: "domainOn(io.other, { locked });",
    },
  ]);
});
