/** Every block's Verilog, in the tools on PATH. To try other versions of them, put their folder first on PATH. */
import { emitVerilog } from "ferrite-hdl";
import { catalogue } from "ferrite-hdl/generators";
import { expect } from "vitest";
import { needs } from "../support/requirements.js";
import { complaints } from "../support/verilog-tools.js";

// A PLL needs its vendor's cells, so it has a test of its own.
const blocks = catalogue.filter(({ name }) => name !== "pll");
let texts: Record<string, string> | undefined;

/** Yosys's `proc` takes half a minute over a write with a mask of 64 bytes, and seconds over one of 32. */
function narrowed() {
  const { name, create } = blocks.find(({ name }) => name === "msi-system");
  return { [name]: emitVerilog(create({ lineBytes: 32 })) };
}

for (const tool of ["verilator", "iverilog", "yosys"] as const) {
  needs(tool)(`${tool} has nothing to say of any block at its defaults`, () => {
    texts ??= Object.fromEntries(blocks.map(({ name, create }) => [name, emitVerilog(create())]));
    expect(complaints(tool, tool === "yosys" ? { ...texts, ...narrowed() } : texts)).toBe("");
  });
}
