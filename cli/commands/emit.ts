import { join } from "node:path";
import { emitVerilog } from "../../hdl/index.js";
import { loadDesign } from "../../lab/index.js";
import { type Command, defineCommand } from "../command.js";
import { designFlags, forceFlag, textFlag } from "../flags.js";
import { writeOutput } from "../output.js";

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
    const verilog = emitVerilog(module, { initial });
    if (out === undefined) return void process.stdout.write(verilog);
    const path = join(out, `${module.name.replace(/\W/g, "_")}.v`);
    writeOutput(path, verilog, force);
    process.stdout.write(`Wrote ${path}\n`);
  },
);
