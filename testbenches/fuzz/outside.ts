/** Runs batches of trials on Icarus and Verilator, and has Verilator lint them and Yosys read them. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cachedBuild, toolIdentity } from "../../flow/build-cache.js";
import { runTool } from "../../flow/tools.js";
import { benchFiles, readTraces } from "./bench.js";
import type { Trace, Trial } from "./circuit.js";
import { cycles } from "./generate.js";

const timeoutSeconds = 600;

const icarusDriver = `module Driver;
  reg apply = 0, sample = 0, clock = 0;
  Bench bench (apply, sample, clock);
  initial repeat (${cycles}) begin
    #1 apply = 1;
    #1 sample = 1;
    #1 clock = 1;
    #1 {apply, sample, clock} = 0;
  end
endmodule
`;

const verilatorDriver = `int main() {
  VerilatedContext context;
  VBench bench{&context};
  for (int step = 0; step < ${cycles}; step++) {
    bench.apply = bench.sample = bench.clock = 0; bench.eval();
    bench.apply = 1; bench.eval();
    bench.sample = 1; bench.eval();
    bench.clock = 1; bench.eval();
  }
}
`;

function inBench<Result>(trials: readonly Trial[], use: (cwd: string, sources: string[]) => Result): Result {
  const cwd = mkdtempSync(join(tmpdir(), "ferrite-fuzz-"));
  try {
    const files = benchFiles(trials);
    for (const [name, text] of files) writeFileSync(join(cwd, name), text);
    return use(
      cwd,
      [...files.keys()].filter((name) => name.endsWith(".v")),
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function runIcarus(trials: readonly Trial[]): Trace[] {
  return inBench(trials, (cwd, sources) => {
    writeFileSync(join(cwd, "driver.v"), icarusDriver);
    runTool("iverilog", ["-g2005", "-s", "Driver", "-o", "bench", "driver.v", ...sources], { cwd, timeoutSeconds });
    return readTraces(trials, runTool("vvp", ["-n", "bench"], { cwd, timeoutSeconds }).stdout);
  });
}

/** A trial with a lint warning gives that warning in place of its trace. */
export function runVerilator(trials: readonly Trial[]): Trace[] {
  return inBench(trials, (cwd, sources) => {
    // These circuits really do use their asynchronous resets as data too.
    const options = [
      "--cc",
      "-Wall",
      "-Wno-fatal",
      "-Wno-SYNCASYNCNET",
      // Version 5.006 can lose an inversion in a chain of XORs.
      "-fno-const-bit-op-tree",
      "--top-module",
      "Bench",
      "--Mdir",
      ".",
      "--output-split",
      "0",
    ];
    const { stderr } = runTool("verilator", [...options, ...sources], { cwd, timeoutSeconds });
    // As one unoptimised file, the model compiles several times faster than through Verilator's makefile.
    const parts = readdirSync(cwd).filter((name) => name.endsWith(".cpp"));
    writeFileSync(
      join(cwd, "all.cpp"),
      parts.map((name) => readFileSync(join(cwd, name), "utf8")).join("") + verilatorDriver,
    );
    const { flags, objects } = verilatorLibrary();
    runTool("g++", [...flags, "-O0", "all.cpp", ...objects, "-pthread", "-o", "bench"], { cwd, timeoutSeconds });
    const { stdout } = runTool("env", ["./bench"], { cwd, timeoutSeconds });
    const traces = readTraces(trials, stdout);
    for (const [warning, index] of stderr.matchAll(/^%Warning-\w+: trial(\d+)\.v.*/gm))
      traces[Number(index)] = [warning];
    return traces;
  });
}

function verilatorLibrary() {
  const include = join(runTool("verilator", ["--getenv", "VERILATOR_ROOT"]).stdout.trim(), "include");
  const flags = ["-w", "-DVL_TIME_CONTEXT", "-I", include, "-I", join(include, "vltstd")];
  const sources = ["verilated.cpp", "verilated_threads.cpp"].map((name) => join(include, name));
  const folder = cachedBuild([toolIdentity("verilator"), toolIdentity("g++"), flags], (cwd) =>
    runTool("g++", [...flags, "-O1", "-c", ...sources], { cwd }),
  );
  return { flags, objects: ["verilated.o", "verilated_threads.o"].map((name) => join(folder, name)) };
}

/** Throws unless Yosys reads every trial, and finds no latch and no net with two drivers or none. */
export function readInYosys(trials: readonly Trial[]): void {
  inBench(trials, (cwd, sources) => {
    const files = sources.filter((name) => name !== "bench.v").join(" ");
    const script = `read_verilog ${files}; proc -noopt; select -assert-none t:$dlatch; check -assert`;
    runTool("yosys", ["-q", "-p", script], { cwd, timeoutSeconds });
  });
}
