import { join } from "node:path";
import { elaborate, emitDesign } from "../../hdl/backend.js";
import { noteInput } from "../../host/inputs.js";
import { loadDesign } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { designFlags, forceFlag, textFlag } from "../flags.js";
import { writeOutput } from "../output.js";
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
      .option("force", forceFlag),
  async ({ design, param, out, initial, force }) => {
    const module = await loadDesign(design, param);
    const { text, files } = emitDesign(elaborate(module, { valueOrigins: true }), { initial });
    if (out === undefined) return print(text);
    files.forEach(noteInput);
    const path = join(out, `${module.name.replace(/\W/g, "_")}.v`);
    writeOutput(path, text, force);
    print(`Wrote ${path}\n`);
  },
);
