import { readFileSync } from "node:fs";
import { join } from "node:path";
import { writeWhole } from "../host/files.js";
import { toolIdentity, trackedBuild } from "./build-cache.js";
import type { ExportedDesign } from "./export-design.js";
import { availableFrontEnds } from "./import/front-ends.js";
import { runTool, ToolError } from "./tools.js";
import { type ReadSettings, readDesignCommands, slangAdvice, systemVerilogParts } from "./yosys-reading.js";

/** Runs a script among these files, unless that has been done before. Returns the folder, which holds `yosys.log`. */
export function runYosys(files: Readonly<Record<string, string>>, script: readonly string[]): string {
  return trackedBuild([toolIdentity("yosys"), files, script], (folder) => {
    for (const [name, text] of Object.entries({ ...files, "script.ys": `${script.join("\n")}\n` })) {
      writeWhole(join(folder, name), text);
    }
    runTool("yosys", ["-q", "-l", "yosys.log", "-E", "opened.d", "-s", "script.ys"], { cwd: folder });
    const rule = readFileSync(join(folder, "opened.d"), "utf8");
    const paths = rule.slice(rule.indexOf(":") + 1).match(/(?:\\ |\S)+/g) ?? [];
    return paths.map((path) => path.replaceAll("\\ ", " "));
  });
}

/**
 * Reads a design, and then runs a script. Boxes in SystemVerilog go to `read_slang` if Yosys has it, and the others to
 * `read_verilog`. If that fails, all go to the other one, since each takes some Verilog that the other does not.
 */
export function runYosysOn(
  design: ExportedDesign,
  script: readonly string[],
  { files = {}, isFormal }: Pick<ReadSettings, "isFormal"> & { readonly files?: Readonly<Record<string, string>> } = {},
): string {
  const modern = systemVerilogParts(design);
  const hasSlang = design.parts.length > 0 && availableFrontEnds().some(({ name }) => name === "slang");
  const attempts = hasSlang ? [modern, modern.length > 0 ? [] : design.parts] : [[]];
  const failures: ToolError[] = [];
  for (const forSlang of attempts) {
    const reading = readDesignCommands(design, { forSlang, isFormal });
    try {
      return runYosys({ ...design.files, ...reading.files, ...files }, [...reading.commands, ...script]);
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      failures.push(error);
    }
  }
  const message = failures[0].message.replace(/([\w./-]+):(\d+)/g, (whole, copy, line) => {
    const place = design.copies.get(copy.replace(/^\.\//, ""))?.placeOf?.(Number(line));
    return place ? `${place.file}:${place.line}` : whole;
  });
  throw new ToolError(modern.length > 0 && !hasSlang ? `${message}\n${slangAdvice}` : message);
}
