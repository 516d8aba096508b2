import { join } from "node:path";
import { type SimulateOptions, simulate } from "ferrite-hdl/sim";
import type { Subject } from "./designs/index.js";
import { converse, run } from "./programs.js";
import { driverPath, includeFlags } from "./verilator.js";

export interface Stretch {
  readonly seconds: number;
  /** Not a number where the simulator holds an X. */
  readonly checksum: number;
}

/** A running simulation, which goes on from where it stopped. */
export interface Runner {
  run(cycles: number): Promise<Stretch>;
  close(): void;
}

/** Times `work` in this process. Processor time counts all threads, so it includes V8's optimising compiler. */
export function inProcess(work: (cycles: number) => number, close: () => void): Runner {
  return {
    async run(cycles) {
      const start = process.cpuUsage();
      const checksum = work(cycles);
      const { user, system } = process.cpuUsage(start);
      return { seconds: (user + system) / 1e6, checksum };
    },
    close,
  };
}

export function onFerrite({ module }: Subject, options: SimulateOptions = {}): Runner {
  const sim = simulate(module, options);
  const work = (cycles: number): number => {
    sim.step(cycles);
    return sim.peek(sim.io.checksum);
  };
  return inProcess(work, () => sim.close());
}

/** A program that answers as `drivers/serve.h` does. One that tells no time of its own is timed from outside. */
export function inChild(program: string, args: readonly string[] = []): Runner {
  const { ask, close } = converse(program, args);
  return {
    async run(cycles) {
      const start = performance.now();
      const [checksum, seconds = (performance.now() - start) / 1000] = (await ask(`${cycles}`)).map(Number);
      return { seconds, checksum };
    },
    close,
  };
}

/** Runs the Verilog that lies in `folder`. */
export function onIcarus(folder: string, { module, files }: Subject): Runner {
  const program = join(folder, "design.vvp");
  const options = ["-g2012", "-s", "FerriteBench", `-DTOP=${module.name}`, "-DSYNTHESIS", ...includeFlags(files)];
  run("iverilog", [...options, "-o", program, driverPath("free.v"), join(folder, "design.v"), ...files]);
  return inChild("vvp", ["-n", program]);
}
