/** `npm run bench:luts`: the library's small blocks beside plain Verilog, through the same flow. */
import { importVerilog, synthesisTargets, synthesize } from "ferrite-hdl/flow";
import { tightFile, tightPairs } from "./pairs.js";

for (const [top, block] of Object.entries(tightPairs)) {
  const pair = [block, importVerilog({ files: [tightFile], top })];
  const cells = synthesisTargets.map((target) => {
    const [ours, plain] = pair.map((module) => synthesize(module, { target, route: false }).luts);
    return `${target} ${ours} / ${plain} = ${(ours / plain).toFixed(2)}`.padEnd(26);
  });
  console.log(block.name.padEnd(20) + cells.join(""));
}
