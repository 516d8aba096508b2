import { existsSync } from "node:fs";
import { parseValue, recordTrace } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { forceFlag, jsonFlag, textFlag } from "../flags.js";
import { printResult, warn } from "../output.js";

export const command: Command = defineCommand(
  (parser) =>
    parser
      .usage("ferrite record -o FILE -- PROGRAM [ARGUMENT]...\n\nRecord a program's memory accesses with Valgrind")
      .options({
        output: { ...textFlag("output", "The trace to write, such as app.lackey.xz"), alias: "o", demandOption: true },
        skip: textFlag("skip", "Accesses to pass over first"),
        limit: textFlag("limit", "The most accesses to keep; the program is stopped there"),
        json: jsonFlag,
        force: forceFlag,
      }),
  async ({ output: file, json, force, ...given }) => {
    const command = ((given["--"] ?? []) as unknown[]).map(String);
    if (command.length === 0)
      throw new UsageError("Name the program after --, as in `ferrite record -o ls.xz -- ls -l`.");
    if (!force && existsSync(file)) throw new UsageError(`${file} exists. Move it, or pass --force to overwrite it.`);
    const [skip, limit] = [given.skip, given.limit].map((text) => (text && parseValue(text)) as number | undefined);
    // Ctrl-C reaches the program too. It ends, and what was recorded is kept.
    process.on("SIGINT", () => {});
    const { records, ending } = await recordTrace({ command, file, skip, limit, divertOutput: json });
    if (ending !== 0 && ending !== "limit") {
      warn(`${command[0]} ended with ${typeof ending === "number" ? `exit code ${ending}` : ending}.`);
    }
    if (limit !== undefined && ending !== "limit") warn(`${command[0]} ended before the limit of ${limit} accesses.`);
    if (json) printResult(json, { file, records, ending }, () => "");
    else process.stderr.write(`Wrote ${records.toLocaleString("en-US")} accesses to ${file}\n`);
  },
);
