import { type Engine, simulate } from "ferrite-hdl/sim";
import { expect, onTestFinished, test as plainTest } from "vitest";
import { Checked, Counter, Crossing, Doubler, Echo, Nested, Store, TwoClocks } from "./designs.js";

/** Testbenches that must hold, unchanged, on every engine. */
export function behaviour(engine: Engine | undefined, test = plainTest) {
  const start: typeof simulate = (module, options) => {
    const sim = simulate(module, { ...options, engine });
    onTestFinished(() => sim.close());
    return sim;
  };

  test("steps, waits and resets", () => {
    const sim = start(Counter());
    sim.step(2);
    sim.poke(sim.io.enable, true);
    sim.step(3);
    expect([sim.cycle, sim.peek(sim.io.count)]).toEqual([5, 3]);
    expect(sim.stepUntil(() => sim.peek(sim.io.count) === 10)).toBe(7);
    expect(sim.stepUntil(sim.io.full)).toBe(245);
    expect(sim.stepUntil(sim.io.full)).toBe(0);
    sim.step(1000);
    sim.expect(sim.io.count, (255 + 1000) % 256);
    sim.reset();
    expect(sim.peek(sim.io)).toEqual({ enable: true, count: 0, full: false });
  });

  test("carries structs, enums, signed and wide values, with no step", () => {
    const sim = start(Echo);
    sim.poke(sim.io.packet, { light: "amber", offset: -2048, flags: [false, true] });
    sim.poke(sim.io.packet, { flags: [true] });
    expect(sim.peek(sim.io.same)).toEqual({ light: "amber", offset: -2048, flags: [true, true] });
    sim.poke(sim.io, { wide: 2n ** 99n + 5n, signed: 2 ** 52 - 1, none: 0 });
    expect(sim.peekBig(sim.io.inverse)).toBe(2n ** 99n - 6n);
    expect(sim.peek(sim.io.negative)).toBe(1 - 2 ** 52);
    expect(sim.peek(sim.io.none)).toBe(0);
  });

  test("reads and writes inner signals", () => {
    const sim = start(Nested);
    sim.expect(sim.signal("crossing.state"), "red");
    sim.poke(sim.signal("crossing.state"), "green");
    sim.poke(sim.signal("greens.total"), 41);
    sim.expect(sim.signal("isGreen"), true);
    sim.expect(sim.io.count, 41);
    sim.step();
    sim.expect(sim.io.count, 42);
    sim.expect(sim.signal("crossing.light"), "amber");
  });

  test("reads and writes memories", () => {
    const sim = start(Store);
    const [words, entries] = [sim.memory("words"), sim.memory("entries")];
    words.load([7, 8, 9], 9);
    sim.poke(sim.io.address, 10);
    sim.step();
    sim.expect(sim.io.word, 8);
    sim.poke(sim.io, { write: true, address: 2, data: 77 });
    sim.step();
    expect([words.read(2), words.read(11)]).toEqual([77, 9]);
    expect(entries.readBig(2)).toEqual({ valid: true, tag: 77n });
    entries.write(0, { tag: 2n ** 69n + 1n });
    sim.expect(sim.io.now, 77 ^ 1);
    expect(entries.readBig(0)).toEqual({ valid: false, tag: 2n ** 69n + 1n });
    words.access((cells) => cells.fill(5));
    sim.step();
    sim.expect(sim.io.word, 5);
  });

  test("streams items through random stalls", () => {
    const sim = start(Doubler());
    const items = Array.from({ length: 200 }, (_, index) => index);
    const sink = sim.sink(sim.io.out, { stall: 0.5 });
    sim.source(sim.io.in, { stall: 0.3 }).push(...items);
    sim.stepUntil(() => sink.items.length === items.length);
    expect(sink.items).toEqual(items.map((item) => 2 * item));
    expect(sim.cycle).toBeGreaterThan(350);
  });

  test("runs clocks at their own periods, with an asynchronous reset", () => {
    const sim = start(TwoClocks, { clocks: { clock: 10, slow: { period: 40, phase: 5 } } });
    sim.step(20);
    sim.expect(sim.io, { fastCount: 20, slowCount: 104 });
    sim.step(2, { clock: sim.io.slow });
    sim.expect(sim.io, { fastCount: 24, slowCount: 106 });
    sim.poke(sim.io.slowResetN, false);
    sim.poke(sim.io.slowResetN, true);
    sim.expect(sim.io, { fastCount: 24, slowCount: 100 });
  });

  test("prints, and stops at a failed assumption or assertion", () => {
    const lines = [];
    const sim = start(Checked, { print: (line) => lines.push(line) });
    sim.step(26);
    sim.poke(sim.io, { talk: true, value: -5 });
    sim.step(2);
    expect(lines).toEqual(["value -5 at 0x1a, green, 100%", "value -5 at 0x1b, green, 100%"]);
    sim.poke(sim.io, { talk: false, value: 99 });
    expect(() => sim.step(5)).toThrow("Assumption failed in Checked in cycle 28: 99 is reserved");
    sim.poke(sim.io.value, 0);
    expect(() => sim.step(1000)).toThrow(/Assertion failed in Checked in cycle 200: too old\n {2}at .*designs.ts:\d+/);
    expect(sim.cycle).toBe(201);
  });

  test.each([1, 7, 40])("a print listener sees its own cycle, and pokes after it, in steps of %i", (size) => {
    const seen = [];
    const print = (line) => {
      seen.push(`${sim.cycle} ${sim.peek(sim.io.value)} ${line.split(",")[0]}`);
      sim.poke(sim.io, { value: sim.cycle, talk: sim.cycle < 22 });
    };
    const sim = start(Checked, { print });
    sim.step(20);
    sim.poke(sim.io, { talk: true, value: 5 });
    for (let left = 40; left > 0; left -= size) sim.step(Math.min(size, left));
    expect(seen).toEqual(["20 5 value 5 at 0x14", "21 20 value 20 at 0x15", "22 21 value 21 at 0x16"]);
  });

  test("a poked reset holds a source and a sink back, as sim.reset does", () => {
    const run = (reset) => {
      const sim = start(Doubler(), { seed: 3 });
      const sink = sim.sink(sim.io.out, { stall: 1 });
      sim.source(sim.io.in).push([1, 2, 3, 4, 5]);
      sim.step(2);
      reset(sim);
      sink.stall = 0.5;
      sim.stepUntil(() => sink.items.length === 4, { limit: 100 });
      return sink.items;
    };
    const poked = run((sim) => {
      sim.poke(sim.signal("reset"), true);
      sim.step(3);
      sim.poke(sim.signal("reset"), false);
    });
    expect(poked).toEqual([4, 6, 8, 10]);
    expect(run((sim) => sim.reset(3))).toEqual(poked);
  });

  test("explains a wire on any engine, and says what history lacks", () => {
    const sim = start(Nested);
    sim.poke(sim.io.go, true);
    sim.step();
    const { from } = sim.explain(sim.signal("greens.enable"));
    expect(String(from)).toMatch(/^isGreen is true in cycle 1\.\n.*isGreen\.set.*\[crossing\.light = "green"\]$/);
    expect(String(sim.explain(sim.signal("crossing.state")))).toContain(
      engine ? "Only the built-in simulator keeps a history" : "last written at the end of cycle 0",
    );
  });

  test("counts branches and cover points", () => {
    const sim = start(Crossing, { coverage: true });
    sim.step(2);
    expect(sim.coverage().missed.map(({ label }) => label)).toContain("turns amber");
    sim.poke(sim.io.go, true);
    sim.step(6);
    expect(sim.coverage().missed).toEqual([]);
    expect(sim.coverage().points.find(({ kind }) => kind === "cover").count).toBe(2);
  });

  test("powers up state with no init from the seed", () => {
    const powerUp = (options) => {
      const sim = start(Store, options);
      return [sim.peek(sim.signal("last")), sim.memory("words").read(3), sim.memory("entries").readBig(1)];
    };
    const random = powerUp({ randomizeState: true, seed: 5 });
    const builtIn = simulate(Store, { randomizeState: true, seed: 5 });
    expect(random[2]).toEqual(builtIn.memory("entries").readBig(1));
    expect(powerUp({ randomizeState: true, seed: 6 })).not.toEqual(random);
    expect(powerUp({})).toEqual([0, 0, { valid: false, tag: 0n }]);
  });
}
