/** Yosys's two readers of Verilog. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/index.js";
import { writeWhole } from "../../host/files.js";
import { cachedBuild, toolIdentity } from "../build-cache.js";
import { runTool } from "../tools.js";

export interface FrontEnd {
  /** `slang` is `read_slang`, and `verilog` is `read_verilog`. */
  readonly name: "slang" | "verilog";
  /** 23 for Yosys 0.23. */
  readonly version: number;
}

/** Those of the Yosys on PATH, the best first. */
export function availableFrontEnds(): FrontEnd[] {
  const folder = cachedBuild([toolIdentity("yosys"), "help"], (draft) => {
    writeWhole(join(draft, "help.txt"), runTool("yosys", ["-p", "help"]).stdout);
  });
  const help = readFileSync(join(folder, "help.txt"), "utf8");
  const [, major = 0, minor = 0] = /Yosys (\d+)\.(\d+)/.exec(help) ?? [];
  const version = Number(major) * 1000 + Number(minor);
  const names = /^\s+read_slang\b/m.test(help) ? (["slang", "verilog"] as const) : (["verilog"] as const);
  return names.map((name) => ({ name, version }));
}

/** Those that an import tries, in turn. */
export function chosenFrontEnds(): FrontEnd[] {
  const available = availableFrontEnds();
  const wanted = process.env.FERRITE_FRONT_END;
  const chosen = available.filter(({ name }) => !wanted || name === wanted);
  if (chosen.length > 0) return chosen;
  const names = available.map(({ name }) => name).join(" or ");
  throw new InputError(`FERRITE_FRONT_END is "${wanted}". With the Yosys on PATH it can be ${names}, or not set.`);
}
