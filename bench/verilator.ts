import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { emitVerilog, type Module } from "ferrite-hdl";
import { run } from "./programs.js";

export interface Build {
  readonly module: Module;
  readonly files?: readonly string[];
  /** A C++ file in `drivers/`. */
  readonly driver: string;
  readonly trace?: boolean;
}

const speed = ["-O3", "--x-assign", "fast", "--x-initial", "fast", "--noassert"];
const leniency = ["-Wno-fatal", "-Wno-lint", "-Wno-style", "--no-timing"];
const optimisation = ["OPT_FAST=-O2", "OPT_GLOBAL=-O2"];

export const driverPath = (name: string): string => fileURLToPath(new URL(`drivers/${name}`, import.meta.url));

/** Writes a module's Verilog into `folder`, and returns its path. An unchanged file keeps its date, and so its build. */
export function writeVerilog(folder: string, module: Module): string {
  const [path, text] = [resolve(folder, "design.v"), emitVerilog(module)];
  mkdirSync(folder, { recursive: true });
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
  return path;
}

/** The options that let a tool find these files' includes. */
export function includeFlags(files: readonly string[]): string[] {
  return [...new Set(files.map((file) => `-I${dirname(file)}`))];
}

/** Builds the Verilog in `folder`, as far as it has changed, and returns the program's path. */
export function buildWithVerilator(folder: string, { module, files = [], driver, trace }: Build): string {
  const objects = resolve(folder, "objects");
  const output = ["--cc", "--exe", "--prefix", "Vtop", "--top-module", module.name, "--Mdir", objects, "-o", "model"];
  const sources = [resolve(folder, "design.v"), ...files, driverPath(driver)];
  // With SYNTHESIS the emitted Verilog leaves its assertions out, as --noassert asks.
  const options = [...speed, ...leniency, "-DSYNTHESIS", ...includeFlags(files), ...(trace ? ["--trace"] : [])];
  run("verilator", [...output, ...options, ...sources]);
  run("make", ["-C", objects, "-f", "Vtop.mk", `-j${availableParallelism()}`, ...optimisation]);
  return join(objects, "model");
}
