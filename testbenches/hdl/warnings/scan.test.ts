import { expect, test } from "vitest";
import { scan } from "../../../hdl/warnings/javascript/scan.js";

const suspectsIn = (statement: string) =>
  scan(`import { counter, Fifo } from "ferrite-hdl/generators";
interface Options { depth: number; start: Bool; enable?: Bool }
const isFull = (queue) => queue.count.eq(4);
export const Top = ({ depth, start, enable }: Options, flag = true) =>
  defineModule("Top", { a: input(Bool), b: input(Bool) }, (io) => {
    const count = reg(UInt(8));
    const [first, second] = [io.a, io.b];
    const { valid } = instance(Fifo()).out;
    const flags = [0, 1].map(() => wire(Bool));
    ${statement}
  });
`).suspects.map(({ line }) => line);

test.each([
  "when(io.a && io.b, () => {});",
  "when(imported.a && imported.b, () => {});",
  "const both = imported.a && io.b;",
  "const either = first || second;",
  "if (flag && io.a) count.set(1);",
  "when(!valid, () => {});",
  "when(!(io.a), () => {});",
  "count.set(count ? 1 : 2);",
  "while (count.lt(3)) break;",
  "switch (count) {}",
  "when(3 === count, () => {});",
  "if (flags[0]) {}",
  "if (start) {}",
  "if (isFull(queue)) {}",
  "if (fire(io.in)) {}",
  "if (counter(4).last) {}",
  "for (const each of flags) if (each) {}",
  "flags.forEach((each) => { if (each) {} });",
  "function helper(x: number, bit: Bool) { return !bit; }",
  "function helper(options: Options) { return !options.start; }",
  "when(flags.some((each) => each), () => {});",
  "count.add(1);",
  "if (flag) count.add(1)",
  "mux(io.a, count, 1);",
  "when(io.a, () => count.sub(1));",
  "match(count, { 0: () => count.shl(1) });",
  'const text = /["(]/.test(`}`) && io.a || io.b;',
])("the scan suspects %s", (statement) => {
  expect(new Set(suspectsIn(statement))).toEqual(new Set([10]));
});

test.each([
  "if (flag) count.set(flag ? 1 : 2);",
  "if (depth === 1 || !flag) {}",
  "if (enable) when(enable, () => {});",
  "when(flag && io.a, () => {});",
  "if (count.width === 8 && flags.length) {}",
  "const wide = widthOf(count) > 4; if (wide) {}",
  "const { width } = count; if (width === 1) {}",
  "for (const [index, each] of flags.entries()) if (index === 0) each.set(true);",
  "flags.forEach((each, index) => each.set(index === 0));",
  "if (io.a !== undefined) {}",
  "{ let count = 0; if (count === 0) {} }",
  "const sim = simulate(Top()); if (sim.peek(sim.io.a) && !sim.peek(sim.io.b)) {}",
  "const seen = new Set(); seen.add(1); if (Object.is(1, 2)) {}",
  "const next = count\n.add(1);",
  "const lazy = () => count.add(1);",
  '// if (io.a) {}\nconst text = "io.a && io.b";',
])("the scan spares the lint for %s", (statement) => {
  expect(suspectsIn(statement)).toEqual([]);
});
