import { join } from "node:path";
import { defineModule, output, reg, UInt } from "ferrite-hdl";
import type { Subject } from "./designs/index.js";
import { median, type Rates, race } from "./race.js";
import { inChild, onFerrite, onIcarus } from "./runners.js";
import { buildWithVerilator, writeVerilog } from "./verilator.js";

export async function freeRunning(folder: string, subject: Subject, withIcarus: boolean): Promise<Rates> {
  writeVerilog(folder, subject.module);
  const ours = onFerrite(subject);
  const program = buildWithVerilator(folder, { ...subject, driver: "free.cpp" });
  const icarus = withIcarus ? onIcarus(folder, subject) : undefined;
  return race(ours, inChild(program), icarus);
}

/** The nanoseconds that Verilator's loop takes for a cycle of a design with one flip-flop. */
export async function fixedCost(root: string): Promise<number> {
  const module = defineModule("Empty", { checksum: output(UInt(32)) }, (io) => {
    const bit = reg(UInt(1), { init: 0 });
    bit.set(bit.not());
    io.checksum.set(bit);
  });
  const [folder, cycles] = [join(root, "empty"), 2_000_000];
  writeVerilog(folder, module);
  const runner = inChild(buildWithVerilator(folder, { module, driver: "free.cpp" }));
  const seconds: number[] = [];
  while (seconds.length < 5) seconds.push((await runner.run(cycles)).seconds);
  runner.close();
  return (1e9 * median(seconds)) / cycles;
}
