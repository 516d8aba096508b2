/** Faults that other hardware languages have shipped, each as a tiny circuit, on every engine. */
import { readFileSync } from "node:fs";
import { icarus, verilator } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { afterAll, describe, expect, onTestFinished, test as plainTest } from "vitest";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";
import { Colliding, FormulaModule, Indexed, Keywords, Masked, Recorded, Roms, TwoResets, together } from "./designs.js";
import { formulas } from "./formulas.js";

const designs = {
  ...Object.fromEntries(Object.values(formulas).map((formula, index) => [`formula${index}`, FormulaModule(formula)])),
  ...Object.fromEntries(
    [false, true].flatMap((fixed) =>
      Object.entries({
        four: Indexed(4, fixed ? 6 : undefined),
        five: Indexed(5, fixed ? 6 : undefined),
        roms: Roms(fixed ? 1 : undefined),
        old: Colliding("old", fixed ? 3 : undefined),
        new: Colliding("new", fixed ? 3 : undefined),
        masked: Masked(fixed),
      }).map(([name, design]) => [`${name}From${fixed ? "Constants" : "Ports"}`, design]),
    ),
  ),
  resets: TwoResets,
};

/** The variables of a VCD's top scope, and the value of each just before and just after each rise of its clock. */
function readWaveform(file: string) {
  const [header, changes] = readFileSync(file, "utf8").split("$enddefinitions");
  const codes = new Map(
    Array.from(header.split("$scope")[1].matchAll(/\$var \w+ \d+ (\S+) (\S+)/g), ([, code, name]) => [name, code]),
  );
  const values = new Map<string, number>();
  const named = () => Object.fromEntries(Array.from(codes, ([name, code]) => [name, values.get(code)]));
  const edges = changes.split(/^#\d+$/m).flatMap((moment) => {
    const before = named();
    for (const [, bits, bit, code] of moment.matchAll(/^(?:b([01]+) |([01]))(\S+)$/gm))
      values.set(code, Number.parseInt(bits ?? bit, 2));
    return before.clock === 0 && named().clock === 1 ? [{ before, after: named() }] : [];
  });
  return { codes, edges };
}

describe.each([
  ["the built-in simulator", undefined, plainTest],
  ["Icarus", icarus, needs("iverilog")],
  ["Verilator", verilator, needs("verilator")],
])("on %s", (_name, engine, test) => {
  let shared: ReturnType<typeof simulate> | undefined;
  afterAll(() => shared?.close());
  /** The simulation that these tests share, and the ports of one design in it. */
  const open = (name: string) => {
    const sim = shared ?? simulate(together(designs), { engine });
    shared = sim;
    return {
      sim,
      io: Object.fromEntries(Object.keys(designs[name].ports).map((key) => [key, sim.io[`${name}_${key}`]])),
    };
  };
  const start = (design, options = {}) => {
    const sim = simulate(design, { engine, ...options });
    onTestFinished(() => sim.close());
    return sim;
  };

  for (const [index, [title, { rows }]] of Object.entries(formulas).entries()) {
    test(title, () => {
      const { sim, io } = open(`formula${index}`);
      const read = (port) => Object.values(sim.peekBig(port)).map(BigInt);
      for (const [row, [inputs, outputs]] of rows.entries()) {
        sim.poke(Object.values(io.given), inputs);
        expect(read(io.fromPorts)).toEqual(outputs.map(BigInt));
        expect(read(io.fromConstants[row])).toEqual(outputs.map(BigInt));
      }
    });
  }

  for (const source of ["Ports", "Constants"]) {
    test(`L8: an index out of range, from ${source.toLowerCase()}`, () => {
      for (const [name, contents] of Object.entries({ four: [10, 20, 30, 40], five: [10, 20, 30, 40, 50] })) {
        const { sim, io } = open(`${name}From${source}`);
        sim.poke(io, { index: 6, write: true });
        sim.step(2);
        sim.expect(io, { picked: [0, 0, 0], all: [contents, contents] });
      }
    });

    test(`L10: one name with different contents, from ${source.toLowerCase()}`, () => {
      const { sim, io } = open(`romsFrom${source}`);
      sim.poke(io.address, 1);
      sim.expect(io.data, [2, 9, 2]);
    });

    test(`L11: a read and a write of one address, from ${source.toLowerCase()}`, () => {
      for (const [mode, first] of Object.entries({ old: 0x11, new: 0x22 })) {
        const { sim, io } = open(`${mode}From${source}`);
        sim.poke(io, { address: 3, write: true });
        sim.step();
        sim.expect(io.data, first);
        sim.poke(io.write, false);
        sim.step();
        sim.expect(io.data, 0x22);
      }
    });

    test(`L12: masks over fields of unequal width, from ${source.toLowerCase()}`, () => {
      const { sim, io } = open(`maskedFrom${source}`);
      sim.poke(io, { fields: 0b0100, lanes: 0 });
      sim.step();
      sim.expect(io, { entry: { tag: 0x15, flags: [0, 1], data: 0x155 }, word: 0x11223344 });
      sim.poke(io, { fields: 0b0001, lanes: 0b0101 });
      sim.step();
      sim.expect(io, { entry: { tag: 0x0a, flags: [0, 1], data: 0x155 }, word: 0x11bb33dd });
    });
  }

  test("L9: names that are Verilog's keywords", () => {
    const sim = start(Keywords);
    sim.poke(sim.io, { table: 12, logic: 10 });
    sim.expect(sim.io, { event: 6, const: 6 });
    sim.expect(sim.signal("buf.event"), 6);
  });

  test("L13: an asynchronous reset between edges", () => {
    const { sim, io } = open("resets");
    sim.reset();
    sim.step(3);
    sim.expect(io.counts, [12, 12]);
    sim.poke(io.clear, true);
    sim.expect(io.counts, [9, 12]);
    sim.poke(io.clear, false);
    sim.expect(io.counts, [9, 12]);
    sim.step();
    sim.expect(io.counts, [10, 13]);
  });

  test("L14: several pokes and peeks within one cycle", () => {
    const vcd = scratch()("pokes.vcd");
    const sim = start(Recorded, { vcd });
    for (const a of [5, 9, 2]) {
      sim.poke(sim.io.a, a);
      sim.expect(sim.io, { y: a + 1, r: 0 });
    }
    sim.step();
    sim.expect(sim.io.r, 3);
    sim.close();
    expect(readWaveform(vcd).edges.at(-1)).toMatchObject({ before: { a: 2, y: 3, r: 0 }, after: { r: 3 } });
  });

  test("L15: two signals with one name in a waveform", () => {
    const vcd = scratch()("hits.vcd");
    const sim = start(Recorded, { vcd });
    sim.step();
    sim.close();
    const { codes, edges } = readWaveform(vcd);
    const hits = [...codes.keys()].filter((name) => name.startsWith("hit"));
    expect(new Set(hits.map((name) => codes.get(name))).size).toBe(2);
    expect(hits.map((name) => edges.at(-1)?.after[name])).toEqual([3, 12]);
  });
});
