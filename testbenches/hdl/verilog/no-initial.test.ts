import { Bool, defineModule, emitVerilog, input, memory, output, UInt, when } from "ferrite-hdl";
import { icarus } from "ferrite-hdl/flow";
import { simulate } from "ferrite-hdl/sim";
import { expect, onTestFinished, test } from "vitest";
import { needs } from "../../support/requirements.js";
import { scratch } from "../../support/scratch.js";

const Words = ({ init, isWritten }: { init?: number[]; isWritten: boolean }) =>
  defineModule("Words", { write: input(Bool), address: input(UInt(2)), word: output(UInt(8)) }, (io) => {
    const words = memory(UInt(8), { depth: 4, init });
    if (isWritten) when(io.write, () => words.write(io.address, 255));
    io.word.set(words.readAsync(io.address));
  });

needs("iverilog").each([
  ["a RAM with an init", { init: [7, 9], isWritten: true }, [7, 9, 0, 0]],
  ["a ROM", { init: [7, 9], isWritten: false }, [7, 9, 0, 0]],
  ["a ROM of zeros", { isWritten: false }, [0, 0, 0, 0]],
])("without initial values, %s still has its words, which no reset would give", (_, options, wanted) => {
  const design = Words(options);
  const file = scratch({ "words.v": emitVerilog(design, { initial: false, warn: () => {} }) })("words.v");
  const sim = simulate(design, { engine: icarus.using({ files: [file] }) });
  onTestFinished(() => sim.close());
  const found = wanted.map((_, address) => {
    sim.poke(sim.io.address, address);
    sim.step();
    return sim.peek(sim.io.word);
  });
  expect(found).toEqual(wanted);
});

test("without initial values, a RAM with no init gets none", () => {
  const design = Words({ isWritten: true });
  expect(emitVerilog(design, { warn: () => {} })).toContain("initial");
  expect(emitVerilog(design, { initial: false, warn: () => {} })).not.toContain("initial");
});
