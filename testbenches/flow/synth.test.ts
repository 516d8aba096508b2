import { expect, test } from "vitest";
import { tightFile, tightPairs } from "../../bench/tight/pairs.js";
import { FitError, icarus, synthesize } from "../../flow/index.js";
import { Fifo } from "../../generators/index.js";
import { defineModule, output, reg, UInt } from "../../hdl/index.js";
import { seededRandom, simulate } from "../../sim/index.js";
import { ferrite, root } from "../support/command.js";
import { needs } from "../support/requirements.js";
import { scratch } from "../support/scratch.js";

const routing = needs("yosys", "nextpnr-ice40", "icepack");

routing("the critical path is given as the user's lines", () => {
  const design = `import { defineModule, input, output, reg, SInt } from "ferrite-hdl";
    export default defineModule("Slow", { a: input(SInt(12)), quick: output(SInt(14)), slow: output(SInt(24)) }, (io) => {
      const product = reg(SInt(24));
      product.set(io.a.mul(io.a.xor(77)));
      io.slow.set(product);
      io.quick.set(io.a.shlWide(1).addWide(io.a));
    });`;
  const { stdout } = ferrite(["synth", "slow.ts"], { cwd: scratch({ "slow.ts": design })() });
  expect(stdout).toMatch(/Fmax of clock: [\d.]+ MHz[\s\S]*slow\.ts:4 .*product\.set/);
  expect(stdout).not.toContain("slow.ts:6");
});

routing("a design that does not fit says what ran out", () => {
  const attempt = () => synthesize(Fifo({ type: UInt(80), depth: 1024, storage: "ram" }), { device: "hx1k" });
  expect(attempt).toThrow(FitError);
  expect(attempt).toThrow("20 block RAMs where the chip has 16");
});

test("a missing tool gives its install line", () => {
  const { status, stderr } = ferrite(["synth", "fifo"], { env: { PATH: "" } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("sudo apt install yosys")]);
});

needs("iverilog").each(Object.entries(tightPairs))("%s does what the library's block does", (top, block) => {
  const sims = [simulate(block), simulate(block, { engine: icarus.using({ files: [tightFile], top }) })];
  const random = seededRandom(1);
  const inputs = sims.map((sim) => [sim.io.in].flat());
  const stalled = inputs[0].map(() => false);
  for (let cycle = 0; cycle < 1500; cycle++) {
    for (const [index, isHeld] of stalled.entries()) {
      const offer = { valid: random.chance(cycle % 200 < 100 ? 0.8 : 0.15), bits: random.below(256) };
      if (!isHeld) for (const [side, sim] of sims.entries()) sim.poke(inputs[side][index], offer);
    }
    const ready = random.chance(0.5);
    for (const sim of sims) sim.poke(sim.io.out.ready, ready);
    sims[1].expect(sims[1].io, sims[0].peek(sims[0].io));
    for (const [index, port] of inputs[0].entries())
      stalled[index] = sims[0].peek(port.valid) && !sims[0].peek(port.ready);
    for (const sim of sims) sim.step();
  }
  sims[1].close();
});

test("a bitstream's place is tried before any tool is", () => {
  const path = scratch({ "Fifo-icestick.bin": "mine" });
  const words = ["synth", "fifo", "--board", "icestick", "--out", path()];
  const { status, stderr } = ferrite(words, { cwd: root, env: { PATH: "" } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("Fifo-icestick.bin exists")]);
});

routing("strict refuses a design that has a warning, before any tool runs", () => {
  const design = defineModule("Unset", { y: output(UInt(4)) }, (io) => io.y.set(reg(UInt(4))));
  expect(() => synthesize(design, { strict: true })).toThrow("Nothing sets the register");
});
