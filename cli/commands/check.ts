import { checkSources } from "../../flow/index.js";
import { DesignError } from "../../hdl/index.js";
import { type Command, defineCommand } from "../command.js";
import { jsonFlag } from "../flags.js";
import { printResult } from "../output.js";

export const command: Command = defineCommand(
  (parser) =>
    parser
      .positional("paths", { type: "string", array: true, default: ["."], describe: "Files or folders to check" })
      .option("json", jsonFlag),
  ({ paths, json }) => {
    const faults = checkSources(paths);
    if (faults.length > 0 && !json) throw new DesignError(faults);
    if (faults.length > 0) process.exitCode = 1;
    printResult(json, { faults }, () => "No faults found.");
  },
);
