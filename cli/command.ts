import type { ArgumentsCamelCase, Argv } from "yargs";

export interface Command {
  readonly options: (parser: Argv) => Argv<unknown>;
  readonly run: (flags: ArgumentsCamelCase<unknown>) => void | Promise<void>;
}

/** Joins a command's flags to its work. To fail, throw; for a check that did not hold, set `process.exitCode` to 1. */
export function defineCommand<Flags>(
  options: (parser: Argv) => Argv<Flags>,
  run: (flags: ArgumentsCamelCase<Flags>) => void | Promise<void>,
): Command {
  return { options, run } as Command;
}
