import { describe, expect, test } from "vitest";
import { hierarchyShapes, MesiHierarchy, mesi, msi } from "../../../generators/cache/index.js";
import { crowded, multiCoreBench, overlapping, randomLists, stress } from "./multi-core.js";

const operations = (count) => (bench) => bench.answered >= count;
const entriesOf = ({ table }) =>
  Object.entries(table).flatMap(([state, row]) => Object.keys(row).map((event) => `${state} ${event}`));

describe.each([msi, mesi])("$name", (protocol) => {
  test.each([2, 4, 8])("%i caches under random traffic follow the model through every entry of the table", (cores) => {
    const isCovered = ({ model, answered }) => model.reached.size === model.legal.length || answered > 300_000;
    const options = { ...crowded, ...overlapping, protocol: protocol.name, cores };
    const { model } = stress(options, { seed: 2 }, (bench) => bench.answered > 2000 && isCovered(bench));
    expect([...model.reached].sort()).toEqual(entriesOf(protocol).sort());
    expect(model.legal.sort()).toEqual(entriesOf(protocol).sort());
  });

  test.each([
    { cores: 1, ...crowded },
    { cores: 3, size: 64, ways: 1, lineBytes: 16, prefetcher: "next-line" },
    { cores: 4, size: 64, ways: 4, lineBytes: 8, policy: "srrip", ...overlapping, missRegisters: 4, transactions: 3 },
  ])("other shapes follow it too (%#)", (options) => {
    const { counts } = stress({ ...options, protocol: protocol.name }, { latency: 5 }, operations(800));
    expect(counts.writeback).toBeGreaterThan(0);
  });

  test("a reset in the middle of traffic leaves a working system", () => {
    const options = { ...crowded, ...overlapping, prefetcher: "next-line", protocol: protocol.name };
    const bench = multiCoreBench(options, { stall: 0.2 });
    for (let cycles = 5; cycles < 45; cycles++) {
      for (const [core, list] of randomLists(bench, 20, options, 4).entries()) bench.cpus[core].queue.push(...list);
      for (let cycle = 0; cycle < cycles; cycle++) bench.tick();
      expect(bench.isBusy()).toBe(true);
      bench.reset();
      bench.run(...randomLists(bench, 5, options, 4));
    }
  });
});

test.each([true, false])("the MESI hierarchy stays coherent through its shared levels (L3: %s)", (hasL3) => {
  const shared = { l2Size: 8, l2Ways: 2, l2Latency: 3, l3Size: 8, l3Ways: 1, l3Latency: 5, sharedMissRegisters: 3 };
  const options = { ...crowded, ...overlapping, ...shared, cores: 4, hasL3, l2Prefetcher: "next-line" };
  const settings = { modelled: "mesi", module: MesiHierarchy(options), shapes: hierarchyShapes(options) };
  const { memory } = stress(options, settings, operations(1500));
  expect(memory.contents.written.size).toBeGreaterThan(0);
});
