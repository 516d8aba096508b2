import { wrapVerilog } from "../../flow/index.js";
import { noteInput } from "../../host/inputs.js";
import { parseSettings } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { forceFlag, jsonFlag, listFlag, textFlag } from "../flags.js";
import { checkOutput, printResult, writeOutput } from "../output.js";

export const command: Command = defineCommand(
  (parser) =>
    parser
      .positional("files", { type: "string", array: true, demandOption: true, describe: "The Verilog sources" })
      .option("top", textFlag("top", "The module to wrap; by default, the one that no other uses"))
      .option("param", listFlag("A Verilog parameter, as NAME=value"))
      .option("clock", textFlag("clock", "The input that is the implicit clock, or none"))
      .option("reset", textFlag("reset", "The input that is the implicit reset, or none"))
      .option("active-low", { type: "boolean", describe: "Whether the reset acts while it is low" })
      .option("out", textFlag("out", "The file to write; by default TOP.ts, beside the first source"))
      .option("force", forceFlag)
      .option("json", jsonFlag),
  ({ files, top, param = [], clock, reset, activeLow, out, force, json }) => {
    files.forEach(noteInput);
    if (out !== undefined) checkOutput(out, "wrapper", force);
    const parameters = parseSettings(param, "--param") as Record<string, string | number | bigint | boolean>;
    const options = {
      files,
      top,
      parameters,
      clock: clock !== "none" && clock,
      reset: reset !== "none" && reset,
      activeLow,
    };
    const { path, name, text } = wrapVerilog(options, out);
    writeOutput(path, text, force);
    printResult(json, { file: path, export: name }, () => `Wrote ${path}, which exports ${name}.`);
  },
);
