import { runTool } from "../../flow/tools.js";
import { scratch } from "./scratch.js";

const commands = {
  verilator: (files: string[]) => files.map((file) => ["--lint-only", "-Wall", file]),
  iverilog: (files: string[]) => files.map((file) => ["-g2005", "-Wall", "-t", "null", file]),
  // One run for many large designs takes longer than one run for each.
  yosys(files: string[]) {
    const checks = "hierarchy -check; proc -noopt; select -assert-none t:$dlatch; check -assert";
    return files.map((file) => ["-q", "-w", "support for tri-state", "-p", `read_verilog ${file}; ${checks}`]);
  },
};

/** The warnings and errors that a tool gives for these designs, by name. Call it inside a test. */
export function complaints(tool: keyof typeof commands, texts: Record<string, string>): string {
  const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [`${name}.v`, text]));
  const cwd = scratch(files)();
  const results = commands[tool](Object.keys(files)).map((args) => runTool(tool, args, { cwd, allowFailure: true }));
  return results.map(({ status, stderr }) => stderr || (status === 0 ? "" : `exit code ${status}\n`)).join("");
}
