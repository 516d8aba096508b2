import { existsSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { findTool, installAdvice, requireTool } from "../../flow/tools.js";
import { requireLegal, wholeNumber } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import { checkWritable, Draft, writeChunks } from "../../host/files.js";
import { isSameFile } from "../../host/inputs.js";
import type { Chunks } from "./byte-reader.js";
import { findProgram, mayBeLauncher } from "./valgrind/launchers.js";
import { LackeyLog } from "./valgrind/log.js";
import { LackeyRun } from "./valgrind/run.js";
import { packWithProgram } from "./xz/program.js";

/** What `recordTrace` takes. */
export interface RecordOptions {
  /** The program and its arguments. It keeps this process's standard streams. */
  readonly command: readonly string[];
  /** Written as gzip if it ends in `.gz`, as plain text if in `.lackey` or `.txt`, and otherwise as xz. */
  readonly file: string;
  /** Loads, stores and modifies to pass over first. */
  readonly skip?: number;
  /** The most of them to keep. The program is stopped there. */
  readonly limit?: number;
  /** Send the program's standard output to standard error. */
  readonly divertOutput?: boolean;
  /** Stops the program. What was recorded is kept. */
  readonly signal?: AbortSignal;
  /** Hears, at the end, what Valgrind complained of, and which programs ran unrecorded. */
  readonly onWarning?: (message: string) => void;
}

/** What `recordTrace` did. */
export interface Recording {
  readonly records: number;
  /** The program's exit code, the signal that ended it, or `"limit"`. */
  readonly ending: number | string;
  /** The program whose trace it is: the command's, or the last that it became by `exec`. */
  readonly program: string;
}

type Packer = (chunks: Chunks) => Chunks;

const most = Number.MAX_SAFE_INTEGER;
const mostNames = 5;
/** How shells and `env` exit when a program cannot be run, or found. */
const cannotStart: readonly (number | string)[] = [126, 127];

/** Runs a program under Valgrind, and compresses its trace as it comes. The file appears only when it is whole. */
export async function recordTrace(options: RecordOptions): Promise<Recording> {
  const { command, file, skip = 0, limit = most, signal } = options;
  requireLegal("record: skip", skip, wholeNumber(0, most));
  requireLegal("record: limit", limit, wholeNumber(1, most));
  requireTool("valgrind");
  const [program = ""] = command;
  if (!existsSync(findProgram(program) ?? "")) {
    throw new InputError(`${program}: no such program. One in this folder is named as ./${program}.`);
  }
  const pack = packerFor(file);
  checkWritable(file);
  signal?.throwIfAborted();
  return LackeyRun.during(command, options.divertOutput ? 2 : 1, async (run) => {
    const log = new LackeyLog(run.lines(), { skip, limit });
    const stop = (): void => run.stop();
    signal?.addEventListener("abort", stop);
    try {
      return await recordLastProgram(run, log, pack, { ...options, skip, limit });
    } finally {
      signal?.removeEventListener("abort", stop);
      for (const warning of warningsOf(run, log)) options.onWarning?.(warning);
    }
  });
}

/** Each exec starts the trace again, since the new program's addresses have nothing to do with the old one's. */
async function recordLastProgram(
  run: LackeyRun,
  log: LackeyLog,
  pack: Packer,
  { command, file, skip, limit }: RecordOptions & { skip: number; limit: number },
): Promise<Recording> {
  async function* trace(program: string): Chunks {
    yield* log.trace(program);
    if (log.next === undefined) run.stop();
  }
  for (let [program] = command; ; program = log.next as string) {
    const draft = new Draft(file);
    try {
      await writeChunks(draft.path, pack(trace(program)));
      if (log.next !== undefined) continue;
      const ending = await run.ending;
      const records = Math.min(log.seen - skip, limit);
      if (records <= 0) {
        const cause =
          log.seen > 0 ? `made only ${log.seen} accesses, and skip is ${skip}` : "did not run under Valgrind";
        throw new InputError(`${program} ${cause}, so ${file} was not written.`);
      }
      if (mayBeLauncher(program) && cannotStart.includes(ending)) {
        throw new InputError(
          `${program} could not start its program (exit code ${ending}), so ${file} was not written.`,
        );
      }
      if ([program, ...run.childPrograms()].some((each) => isSameFile(file, each))) {
        throw new InputError(`${file} is a program that the command ran. Choose another place for the trace.`);
      }
      draft.keep();
      return { records, ending: records === limit ? "limit" : ending, program };
    } finally {
      draft.discard();
    }
  }
}

function packerFor(file: string): Packer {
  if (/\.(lackey|txt)$/i.test(file)) return (chunks) => chunks;
  // An error in either stream surfaces where the result is read.
  if (/\.gz$/i.test(file)) return (chunks) => pipeline(Readable.from(chunks), createGzip(), () => undefined);
  const xz = findTool("xz");
  if (xz) return (chunks) => packWithProgram(xz, chunks);
  throw new InputError(`Writing ${file} needs xz, which is not on PATH. ${installAdvice("xz")}, or name a .gz file.`);
}

function* warningsOf(run: LackeyRun, { remarks }: LackeyLog): Iterable<string> {
  if (remarks.length > 0) yield `Valgrind said:\n${remarks.map((line) => `  ${line}`).join("\n")}`;
  if (remarks.some((line) => line.includes("unhandled instruction"))) {
    yield "The trace stops at an instruction that Valgrind does not know. " +
      "Build the program for an older CPU (no -march=native or AVX-512), or use a newer Valgrind.";
  }
  const programs = run.childPrograms();
  if (programs.length === 0) return;
  const others = programs.length > mostNames ? ` and ${programs.length - mostNames} more` : "";
  const names = `${programs.slice(0, mostNames).join(", ")}${others}`;
  yield `Child processes are not recorded: ${names}. To record one, name it after --, or start it with exec.`;
}
