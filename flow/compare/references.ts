/** The simulators that a model is compared with. Each plays a whole run, and dumps every signal. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../../host/files.js";
import { harnessName } from "../engines/harness.js";
import { icarusSimulator } from "../engines/icarus.js";
import type { Simulator } from "../engines/outside-engine.js";
import { builderWith, verilatorSimulator } from "../engines/verilator.js";
import { adaptProgram } from "./vvp.js";

export interface Reference extends Simulator {
  readonly title: string;
  readonly hasUnknowns: boolean;
  /** The command line that runs a build. It may keep files in `scratch`. */
  play(build: string, scratch: string, dumpFile: string): [program: string, args: string[]];
}

const icarusDriver = `\`timescale 1ns/1ps
module FerriteDriver;
  reg tick = 0;
  wire done;
  always #1000 tick = ~tick;
  always @(posedge done) $finish_and_return(0);
  ${harnessName} harness (.tick(tick), .done(done));
endmodule
`;

const verilatorDriver = `#include "V${harnessName}.h"
#include "verilated_vcd_c.h"
// The design's own $finish, $stop and failed assertions end nothing.
void vl_finish(const char*, int, const char*) {}
void vl_stop(const char*, int, const char*) {}
int main(int, char** arguments) {
  VerilatedContext context;
  context.traceEverOn(true);
  V${harnessName} harness{&context};
  VerilatedVcdC dump;
  harness.trace(&dump, 1000);
  dump.open(arguments[1]);
  harness.tick = 0;
  for (uint64_t time = 0; !harness.done; time++, harness.tick ^= 1) {
    harness.eval();
    if (harness.tick) dump.dump(time);
  }
  dump.close();
}
`;

const tracing = ["--trace", "--trace-underscore", "--no-trace-params", "--trace-max-width", "65536"];
const endless = ["-CFLAGS", "-DVL_USER_FINISH", "-CFLAGS", "-DVL_USER_STOP"];
// A comparison waits on the compiler, and then on reading the dump. One file spares the compiler many headers.
const unoptimised = ["OPT_FAST=-O0", "OPT_SLOW=-O0", "OPT_GLOBAL=-O0", "VM_PARALLEL_BUILDS=0"];

/** In the order in which they are tried. */
export const references: readonly Reference[] = [
  {
    ...icarusSimulator,
    title: "Icarus",
    hasUnknowns: true,
    driver: { file: "driver.v", text: icarusDriver },
    play(build, scratch, dumpFile) {
      const program = readFileSync(join(build, "design.vvp"), "latin1");
      writeWhole(join(scratch, "design.vvp"), Buffer.from(adaptProgram(program, dumpFile), "latin1"));
      return icarusSimulator.command(scratch);
    },
  },
  {
    ...verilatorSimulator,
    title: "Verilator",
    hasUnknowns: false,
    flags: (layout) => [...(verilatorSimulator.flags?.(layout) ?? []), ...tracing, ...endless],
    driver: { file: "driver.cpp", text: verilatorDriver },
    build: builderWith(unoptimised),
    play: (build, _scratch, dumpFile) => [verilatorSimulator.command(build)[0], [dumpFile]],
  },
];
