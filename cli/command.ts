import type { ArgumentsCamelCase, Argv } from "yargs";

export interface Command {
  readonly options: (parser: Argv) => Argv<unknown>;
  readonly run: (flags: ArgumentsCamelCase<unknown>) => void | Promise<void>;
  /** Turns what yargs cannot parse into words that it can. */
  readonly respell?: (words: readonly string[]) => string[];
}

/** Joins a command's flags to its work. To fail, throw; for a check that did not hold, set `process.exitCode` to 1. */
export function defineCommand<Flags>(
  options: (parser: Argv) => Argv<Flags>,
  run: (flags: ArgumentsCamelCase<Flags>) => void | Promise<void>,
): Command {
  return { options, run } as Command;
}
