import { basename } from "node:path";
import { findTool } from "../../../flow/tools.js";
import { readHead } from "../../../host/files.js";

const launchers: ReadonlySet<string> = new Set([
  ...["sh", "ash", "bash", "dash", "ksh", "zsh", "csh", "tcsh"],
  ...["env", "nice", "ionice", "chrt", "nohup", "setsid", "stdbuf", "taskset", "numactl", "setarch", "prlimit"],
]);

/** Whether a program is a script, a shell, or one whose usual work is to exec another. */
export function mayBeLauncher(program: string): boolean {
  return launchers.has(basename(program)) || isScript(findProgram(program) ?? program);
}

/** Where a command's first word leads, as a shell would have it. A path need not exist. */
export function findProgram(program: string): string | undefined {
  return program.includes("/") ? program : findTool(program);
}

function isScript(path: string): boolean {
  try {
    return readHead(path, 2).toString() === "#!";
  } catch {
    // The path may be relative to a folder that the process has moved to.
    return false;
  }
}
