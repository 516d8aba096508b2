import { join } from "node:path";
import { reviewBlackBoxes } from "../../flow/backend.js";
import { elaborate, emitDesign, reviewDesign } from "../../hdl/backend.js";
import { noteMemoryFiles } from "../../host/inputs.js";
import { loadDesign } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { designFlags, forceFlag, textFlag } from "../flags.js";
import { warn, writeOutputs } from "../output.js";
import { print } from "../print.js";

export const command: Command = defineCommand(
  (parser) =>
    designFlags(parser)
      .option("out", textFlag("out", "Write MODULE.v into this folder, instead of printing it"))
      .option("initial", {
        type: "boolean",
        default: true,
        describe: "Give all state a power-up value; --no-initial is for ASICs",
      })
      .option("source-lines", { type: "boolean", default: false, describe: "Give each line's TypeScript in a comment" })
      .option("timescale", textFlag("timescale", "Begin with this `timescale, such as 1ns/1ps"))
      .option("readmemh", {
        type: "boolean",
        default: false,
        describe: "With --out: load memories' contents from .hex files, written beside the Verilog",
      })
      .option("models", {
        type: "boolean",
        default: false,
        describe: "For simulation: write the models of black boxes that have no files, such as PLLs",
      })
      .option("force", forceFlag),
  async ({ design, param, strict, out, initial, sourceLines, timescale, readmemh, models, force }) => {
    if (readmemh && out === undefined)
      throw new UsageError("--readmemh writes several files, so it needs --out FOLDER.");
    const module = await loadDesign(design, param);
    const netlist = elaborate(module, { valueOrigins: true });
    reviewDesign(netlist, { strict });
    const memoryFiles = new Map<string, string>();
    const { text } = emitDesign(netlist, {
      initial,
      sourceLines,
      timescale,
      models,
      parameters: param,
      readmemh: readmemh ? (name, contents) => memoryFiles.set(name, contents) : undefined,
    });
    reviewBlackBoxes(netlist).forEach(warn);
    if (out === undefined) return print(text);
    noteMemoryFiles(netlist.flat.memories);
    const named = [[`${module.name.replace(/\W/g, "_")}.v`, text], ...memoryFiles];
    const outputs = Object.fromEntries(named.map(([name, contents]) => [join(out, name), contents]));
    writeOutputs(outputs, force);
    for (const path of Object.keys(outputs)) print(`Wrote ${path}\n`);
  },
);
