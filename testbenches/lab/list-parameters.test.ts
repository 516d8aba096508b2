import { defineModule, output, SInt } from "ferrite-hdl";
import { parseSettings } from "ferrite-hdl/lab";
import { simulate } from "ferrite-hdl/sim";
import { expect, test } from "vitest";
import { buildFromTyped } from "../../lab/loading/lists.js";
import { ferrite } from "../support/command.js";
import { scratch } from "../support/scratch.js";

const made = (value) => defineModule("Made", { y: output(SInt(16)) }, (io) => io.y.set(value()));
const generators = {
  sum: ({ taps }) => made(() => taps.reduce((sum, tap) => sum + tap, 0)),
  letters: ({ taps }) => made(() => taps.join("").length),
  splits: ({ taps }) => made(() => taps.split(",").length),
  either: ({ taps = [1] }) => made(() => (Array.isArray(taps) ? -1 : taps)),
  text: ({ taps }) => made(() => (typeof taps === "string" ? taps.length : -1)),
};

test.each([
  ["sum", "200,-1200,9000", 8000],
  ["sum", "[ 1K, 0x10, -1 ]", 1039],
  ["sum", "200", 200],
  ["sum", "200,", 200],
  ["sum", "[]", 0],
  ["letters", '[ab, "cde"]', 5],
  ["splits", "1,2,3", 3],
  ["either", "7", 7],
  ["text", "hello,world", 11],
])("the generator %s reads taps=%s as it means to", (name, text, value) => {
  const module = buildFromTyped(generators[name], parseSettings([`taps=${text}`], "--param"), generators[name]);
  const sim = simulate(module);
  sim.expect(sim.io.y, value);
});

test("--param takes a list", () => {
  const path = scratch({
    "sum.ts": `import { defineModule, output, SInt } from "ferrite-hdl";
      export const Sum = ({ taps = [1] } = {}) =>
        defineModule("Sum", { y: output(SInt(16)) }, (io) => io.y.set(taps.reduce((sum, tap) => sum + tap)));`,
  });
  const { stdout } = ferrite(["emit", "sum.ts", "--param", "taps=200,-1200,9000"], { cwd: path() });
  expect(stdout).toMatch(/assign y = 16's?(d8000|h1f40);/);
});
