import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../../host/files.js";
import { cachedBuild } from "../build-cache.js";
import { lastLines, runTool, ToolError } from "../tools.js";

/** What a solver printed. Only one that came to a verdict has a `folder`. */
export interface TimedRun {
  readonly log: string;
  readonly folder?: string;
}

export interface Question {
  readonly tool: string;
  /** All that the answer depends on, which the time limit is not. */
  readonly identity: readonly unknown[];
  /** These include the tool's own time limit. */
  readonly args: readonly string[];
  readonly seconds: number;
  readonly prepare?: (folder: string) => void;
  /** Matches the log of a run that came to a verdict. */
  readonly verdict: RegExp;
  /** Matches the log of one that was stopped on its way there. */
  readonly underWay: RegExp;
}

/** Leaves the build, so that the cache does not keep it. */
class CutShort extends Error {
  constructor(readonly log: string) {
    super();
  }
}

/** Runs a solver, unless it has answered before. A run that was cut short says nothing of the next, so it is not kept. */
export function timedRun(question: Question): TimedRun {
  try {
    const folder = cachedBuild(question.identity, (cwd) => {
      question.prepare?.(cwd);
      writeWhole(join(cwd, "solver.log"), runToVerdict(question, cwd));
    });
    return { log: readFileSync(join(folder, "solver.log"), "utf8"), folder };
  } catch (error) {
    if (error instanceof CutShort) return { log: error.log };
    throw error;
  }
}

function runToVerdict({ tool, args, seconds, verdict, underWay }: Question, cwd: string): string {
  const started = performance.now();
  const isOverdue = (): boolean => performance.now() - started >= seconds * 1000;
  let log: string;
  try {
    // The tools' own limits leave some of their stages out. This one loses the log, so it comes later.
    const { stdout, stderr } = runTool(tool, args, { cwd, allowFailure: true, timeoutSeconds: 2 * seconds + 5 });
    log = stdout + stderr;
  } catch (error) {
    throw error instanceof ToolError && isOverdue() ? new CutShort("") : error;
  }
  if (verdict.test(log)) return log;
  if (underWay.test(log) || isOverdue()) throw new CutShort(log);
  throw new ToolError(`${tool} failed:\n${lastLines(log)}`);
}
