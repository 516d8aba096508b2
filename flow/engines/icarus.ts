import { readFileSync } from "node:fs";
import { join } from "node:path";
import { requireTool, runTool, ToolError } from "../tools.js";
import { reportFromIcarus } from "./endings.js";
import { harnessName } from "./harness.js";
import { type OutsideEngine, outsideEngine, type Simulator } from "./outside-engine.js";

// A tick is long enough for any `#` delay in users' Verilog to pass.
const driver = `\`timescale 1ns/1ps
module FerriteDriver;
  reg tick = 0;
  always #1000 tick = ~tick;
  ${harnessName} harness (.tick(tick));
endmodule
`;

export const icarusSimulator: Simulator = {
  name: "icarus",
  compiler: "iverilog",
  hasStrengths: true,
  driver: { file: "driver.v", text: driver },
  build(folder, args, { systemVerilog = args.find((each) => each.endsWith(".sv")) }) {
    const language = systemVerilog ? "-g2012" : "-g2005";
    try {
      runTool("iverilog", [language, "-s", "FerriteDriver", "-o", "design.vvp", "-Mopened.txt", ...args], {
        cwd: folder,
      });
    } catch (error) {
      if (!(error instanceof ToolError && systemVerilog)) throw error;
      const advice = "Icarus reads only a part of SystemVerilog. If the files are right, use the verilator engine.";
      throw new ToolError(`${error.message}\n${advice}`);
    }
    return readFileSync(join(folder, "opened.txt"), "utf8").split("\n").filter(Boolean);
  },
  reporting: { adapt: (folder, imported) => reportFromIcarus(folder, harnessName, imported) },
  command: (folder) => [requireTool("vvp"), ["-n", join(folder, "design.vvp")]],
};

/** Runs a testbench on the design's Verilog in Icarus Verilog: `simulate(module, { engine: icarus })`. */
export const icarus: OutsideEngine = outsideEngine(icarusSimulator);
