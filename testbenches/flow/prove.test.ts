import { expect, test } from "vitest";
import { FifoProof } from "../../examples/proofs/fifos.js";
import { prove } from "../../flow/index.js";
import { assert, assume, defineModule, input, reg, UInt } from "../../hdl/index.js";
import { ferrite, root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const proving = needs("yosys", "yosys-smtbmc", "z3");

proving("the FIFO is proved, and its cover points are reached", () => {
  expect(prove(FifoProof(), { depth: 6 })).toMatchObject({ status: "proved", covers: [{ cycle: 3 }] });
});

proving("a search alone never says proved, and assumptions that cannot be kept are refused", () => {
  const Late = (isImpossible) =>
    defineModule("Late", { step: input(UInt(1)) }, (io) => {
      const count = reg(UInt(8), { init: 0 });
      count.set(count.add(io.step));
      if (isImpossible) assume(io.step.eq(0).and(io.step.eq(1)));
      assert(count.ne(30));
    });
  expect(prove(Late(false), { depth: 5, induction: false })).toMatchObject({ status: "bounded", cycles: 5 });
  expect(prove(Late(false), { depth: 5 }).status).toBe("failed");
  expect(() => prove(Late(true))).toThrow("No inputs keep the assumptions");
});

test.each(["vcd", "test.ts"])("the place of a counterexample's %s is tried before any tool is", (ending) => {
  const path = scratch({ [`Decoupler-counterexample.${ending}`]: "mine" });
  const words = ["prove", "decoupler", "--out", path()];
  const { stderr } = ferrite(words, { cwd: root, env: { PATH: "" } });
  expect(stderr).toMatch(new RegExp(`^warning: .*counterexample.${ending} exists.*\\nerror: yosys`));
});

proving("a place that cannot be written does not stop a proof, nor hide a failure", () => {
  const design = `import { assert, defineModule, input, UInt } from "ferrite-hdl";
    export default ({ most }) => defineModule("Small", { a: input(UInt(2)) }, (io) => assert(io.a.extend(3).ne(most + 1)));`;
  const path = scratch({ "small.ts": design, out: "a file" });
  const run = (most) => ferrite(["prove", "small.ts", "--depth", "2", "--param", `most=${most}`], { cwd: path() });
  expect(run(3)).toMatchObject({ status: 0, stdout: expect.stringContaining("proved") });
  expect(run(2)).toMatchObject({ status: 2, stderr: expect.stringMatching(/small.ts:2.* can fail.*\n.*not saved/) });
});
