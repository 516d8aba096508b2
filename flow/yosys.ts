import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Fault } from "../hdl/backend.js";
import { writeWhole } from "../host/files.js";
import { toolIdentity, trackedBuild } from "./build-cache.js";
import type { ExportedDesign } from "./export-design.js";
import { availableFrontEnds } from "./import/front-ends.js";
import { runTool, ToolError } from "./tools.js";
import { misreadingsIn, partsForSlang, type ReadSettings, readDesignCommands, slangAdvice } from "./yosys-reading.js";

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

export interface YosysRun {
  readonly folder: string;
  /** What the reader that was used may have got wrong. */
  readonly misreadings: readonly Fault[];
}

/**
 * Reads a design, and then runs a script. Boxes that need `read_slang` go to it if Yosys has it, and the others to
 * `read_verilog`. If that fails, all go to the other one, since each takes some Verilog that the other does not.
 */
export function runYosysOn(
  design: ExportedDesign,
  script: readonly string[],
  { files = {}, isFormal }: Pick<ReadSettings, "isFormal"> & { readonly files?: Readonly<Record<string, string>> } = {},
): YosysRun {
  const modern = partsForSlang(design);
  const hasSlang = design.parts.length > 0 && availableFrontEnds().some(({ name }) => name === "slang");
  const attempts = hasSlang ? [modern, modern.length > 0 ? [] : design.parts] : [[]];
  const failures: ToolError[] = [];
  for (const forSlang of attempts) {
    const reading = readDesignCommands(design, { forSlang, isFormal });
    try {
      const folder = runYosys({ ...design.files, ...reading.files, ...files }, [...reading.commands, ...script]);
      return { folder, misreadings: misreadingsIn(design, forSlang) };
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      failures.push(error);
    }
  }
  const message = failures[0].message.replace(/([\w./-]+):(\d+)/g, (whole, copy, line) => {
    const place = design.copies.get(copy.replace(/^\.\//, ""))?.placeOf?.(Number(line));
    return place ? `${place.file}:${place.line}` : whole;
  });
  const needsSlang = !hasSlang && design.parts.some(({ part }) => part.isSystemVerilog);
  throw new ToolError(needsSlang ? `${message}\n${slangAdvice}` : message);
}
