import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../hdl/index.js";

/** The packages that hold each program: Debian's, then conda-forge's where it has one. */
const packages: Readonly<Record<string, readonly [debian: string, condaForge?: string]>> = {
  iverilog: ["iverilog", "iverilog"],
  vvp: ["iverilog", "iverilog"],
  verilator: ["verilator make g++", "verilator"],
  yosys: ["yosys", "yosys"],
  "yosys-smtbmc": ["yosys", "yosys"],
  "nextpnr-ice40": ["nextpnr-ice40"],
  "nextpnr-ecp5": ["nextpnr-ecp5"],
  icepack: ["fpga-icestorm"],
  z3: ["z3", "z3-solver"],
  valgrind: ["valgrind", "valgrind"],
  sbatch: ["slurm-client"],
  scontrol: ["slurm-client"],
  squeue: ["slurm-client"],
  mkfifo: ["coreutils", "coreutils"],
};

/** An outside program ran and failed. */
export class ToolError extends Error {
  override readonly name: string = "ToolError";
}

export interface ToolOptions {
  readonly cwd?: string;
  /** Text for the program's standard input. */
  readonly input?: string;
  readonly timeoutSeconds?: number;
  /** Return a non-zero `status` instead of throwing. */
  readonly allowFailure?: boolean;
}

export interface ToolResult {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** The path of a program on PATH, if there is one. */
export function findTool(name: string): string | undefined {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  return folders.map((folder) => resolve(join(folder, file))).find(isExecutable);
}

/** The path of a program on PATH. A missing one throws an `InputError` with its install line. */
export function requireTool(name: string): string {
  const path = findTool(name);
  if (path) return path;
  const [debian, condaForge] = packages[name] ?? [];
  const lines = [
    debian && `\`sudo apt install ${debian}\``,
    condaForge && `\`micromamba install -c conda-forge ${condaForge}\``,
  ].filter(Boolean);
  const wayOut = lines.length > 0 ? `Install it with ${lines.join(" or ")}.` : "Install it, or add its folder to PATH.";
  throw new InputError(`${name} is not on PATH. ${wayOut}`);
}

/** Runs a program on PATH to its end. A failure throws a `ToolError` with the last lines that it printed. */
export function runTool(name: string, args: readonly string[], options: ToolOptions = {}): ToolResult {
  const { cwd, input, timeoutSeconds, allowFailure } = options;
  const { status, signal, error, stdout, stderr } = spawnSync(requireTool(name), args, {
    cwd,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 29,
    timeout: timeoutSeconds && timeoutSeconds * 1000,
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT") {
    throw new ToolError(`${name} did not finish in ${timeoutSeconds} s.`);
  }
  if (status === 0 || (allowFailure && status !== null)) return { status, stdout, stderr };
  if (status === null && signal === null) throw new ToolError(`${name} could not start: ${error?.message}`);
  const cause = signal ? `was stopped by ${signal}` : `failed with exit code ${status}`;
  throw new ToolError(`${name} ${cause}:\n${lastLines(stderr.trim() || stdout.trim())}`);
}

/** The end of a program's output, where the cause of a failure usually is. */
export function lastLines(text: string): string {
  return text.trimEnd().split("\n").slice(-30).join("\n");
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
