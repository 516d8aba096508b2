import { join } from "node:path";
import { requireTool, runTool } from "../tools.js";
import { harnessName } from "./harness.js";
import { type OutsideEngine, outsideEngine } from "./outside-engine.js";

// A tick is long enough for any `#` delay in users' Verilog to pass.
const driver = `\`timescale 1ns/1ps
module FerriteDriver;
  reg tick = 0;
  always #1000 tick = ~tick;
  ${harnessName} harness (.tick(tick));
endmodule
`;

/** Runs a testbench on the design's Verilog in Icarus Verilog: `simulate(module, { engine: icarus })`. */
export const icarus: OutsideEngine = outsideEngine({
  name: "icarus",
  compiler: "iverilog",
  driver: { file: "driver.v", text: driver },
  build(folder, args) {
    const language = args.some((each) => each.endsWith(".sv")) ? "-g2012" : "-g2005";
    runTool("iverilog", [language, "-s", "FerriteDriver", "-o", "design.vvp", ...args], { cwd: folder });
  },
  command: (folder) => [requireTool("vvp"), ["-n", join(folder, "design.vvp")]],
});
