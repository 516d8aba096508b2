import { runTool } from "../../flow/tools.js";
import { scratch } from "./scratch.js";

const commands = {
  verilator: (files: string[]) => files.map((file) => ["--lint-only", "-Wall", file]),
  iverilog: (files: string[]) => files.map((file) => ["-g2005", "-Wall", "-t", "null", file]),
  // Designs share the names of modules, so each is dropped before the next is read.
  yosys(files: string[]) {
    const checks = "hierarchy -check; proc -noopt; select -assert-none t:$dlatch; check -assert; design -reset";
    return [
      ["-q", "-w", "support for tri-state", "-p", files.map((file) => `read_verilog ${file}; ${checks}`).join("; ")],
    ];
  },
};

/** The warnings and errors that a tool gives for these designs, by name. Call it inside a test. */
export function complaints(tool: keyof typeof commands, texts: Record<string, string>): string {
  const files = Object.fromEntries(Object.entries(texts).map(([name, text]) => [`${name}.v`, text]));
  const cwd = scratch(files)();
  const results = commands[tool](Object.keys(files)).map((args) => runTool(tool, args, { cwd, allowFailure: true }));
  return results.map(({ status, stderr }) => stderr || (status === 0 ? "" : `exit code ${status}\n`)).join("");
}
