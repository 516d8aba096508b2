/** A few random circuits. `npm run fuzz` runs many more. */
import { expect, test } from "vitest";
import { needs } from "../support/requirements.js";
import { type Circuit, sizeOf, type Trial } from "./circuit.js";
import { type BackEnd, backEnds, faultsOf } from "./compare.js";
import { evaluate } from "./evaluate.js";
import { generate } from "./generate.js";
import { operators } from "./operators.js";
import { shrink } from "./shrink.js";

const trials = Array.from({ length: 16 }, (_, seed) => generate(seed));
const testers = {
  optimized: test,
  unoptimized: test,
  icarus: needs("iverilog"),
  verilator: needs("verilator", "g++"),
  yosys: needs("yosys"),
};

for (const [name, tester] of Object.entries(testers)) {
  tester(`random circuits hold on ${name}`, () => {
    expect(faultsOf(backEnds[name], trials)).toEqual(trials.map(() => undefined));
  });
}

test("the circuits use every operator, and every kind of item", () => {
  const kindsIn = ({ items }: Circuit): string[] =>
    items.flatMap((item) =>
      item?.item === "instance"
        ? ["instance", ...kindsIn(item.child)]
        : item?.item === "operator"
          ? item.name
          : (item?.item ?? []),
    );
  const used = new Set(Array.from({ length: 60 }, (_, seed) => kindsIn(generate(seed).circuit)).flat());
  const wanted = [...Object.keys(operators), "register", "wire", "read", "readAsync", "statements", "instance"];
  expect(wanted.filter((kind) => !used.has(kind))).toEqual([]);
});

test("a failure shrinks to its cause", () => {
  const multiplies = ({ circuit }: Trial) =>
    circuit.items.some((item) => item?.item === "operator" && item.name === "mul");
  const dislikesProducts: BackEnd = (batch) =>
    batch.map((trial) => (evaluate(trial) && multiplies(trial) ? "wrong" : undefined));
  const large = Array.from({ length: 60 }, (_, seed) => generate(seed)).find(
    (trial) => multiplies(trial) && sizeOf(trial.circuit) > 100,
  ) as Trial;
  const small = shrink(large, dislikesProducts);
  expect(multiplies(small)).toBe(true);
  expect(small.steps).toHaveLength(1);
  expect(sizeOf(small.circuit)).toBeLessThanOrEqual(6);
});
