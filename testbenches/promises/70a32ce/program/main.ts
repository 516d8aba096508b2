/**
 * A program written against the release 70a32ce, in parts. Each is given an empty folder, and `results.json` holds what
 * it returned with that release. Never change either to make a test pass.
 */
import { mistakes, shapes, verilogPorts } from "./designs.js";
import { axi, blockNames, caches, registers, smallBlocks } from "./library.js";
import { calculator, failedAssertion, innerState, randomStalls } from "./testbenches.js";
import { imported, onIcarus, projects, proofs, sourceCheck, synthesis } from "./tools.js";
import { course, reading, runs, sweep } from "./traces.js";

type Part = (folder: string) => unknown;

export const quickParts: Record<string, Part> = {
  shapes,
  verilogPorts,
  mistakes,
  calculator: () => calculator(),
  innerState,
  randomStalls,
  failedAssertion,
  blockNames,
  caches,
  axi,
  registers,
  smallBlocks,
  runs,
  course,
  reading,
  projects,
};

export const slowParts: Record<string, { run: Part; needs: string[] }> = {
  sweep: { run: sweep, needs: [] },
  sourceCheck: { run: sourceCheck, needs: [] },
  onIcarus: { run: onIcarus, needs: ["iverilog"] },
  proofs: { run: proofs, needs: ["yosys", "z3"] },
  synthesis: { run: synthesis, needs: ["yosys", "nextpnr-ice40", "icepack"] },
  imported: { run: imported, needs: ["yosys"] },
};
