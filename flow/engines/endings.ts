/**
 * `$finish`, `$stop`, `$error` and `$fatal` of imported Verilog, in an outside simulator. Each is made to send a report and
 * to count as a failure in the harness, which ends the step. The simulator itself goes on, so that the test can still peek.
 */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeWhole } from "../../host/files.js";
import type { Part } from "../boxes/arrange.js";

/** For a file as a simulator names it: the user's path, if it is imported, and whether its checks are on. */
export type ImportedFiles = (name: string) => { readonly file: string; readonly isChecked: boolean } | undefined;

/** A report is these around its task, file, line, scope and text, which `fieldEnd` divides. */
export const reportStart = "\u0001task ";
export const fieldEnd = "\u0002";
export const reportEnd = "\u0003\n";

/** Each imported file, and whether its checks are on. */
export function importsIn(parts: readonly Part[]): Map<string, boolean> {
  const imports = new Map<string, boolean>();
  for (const { texts, boxes } of parts) {
    const settings = boxes.flatMap(({ blackBox }) => blackBox.checks ?? []);
    if (settings.length === 0) continue;
    for (const file of texts.keys()) imports.set(file, imports.get(file) || settings.includes(true));
  }
  return imports;
}

export function importedFiles(
  imports: ReadonlyMap<string, boolean>,
  originals: ReadonlyMap<string, string>,
): ImportedFiles {
  return (name) => {
    const file = originals.get(name.replace(/^\.\//, "")) ?? resolve(name);
    const isChecked = imports.get(file);
    return isChecked === undefined ? undefined : { file, isChecked };
  };
}

/** Icarus compiles to text, in which each call of a task has its file and line. A failed assertion calls `$error`. */
export function reportFromIcarus(folder: string, harness: string, imported: ImportedFiles): void {
  const path = join(folder, "design.vvp");
  const program = readFileSync(path, "latin1");
  const table = program.slice(program.lastIndexOf(":file_names"));
  const names = Array.from(table.matchAll(/^\s+"(.*)";$/gm), ([, name]) => name);
  const [, failures] = /^(\w+) \.var "failures"/m.exec(program.slice(program.indexOf(`"${harness}"`))) ?? [];
  const calls = /^ +%vpi_call\S* (\d+) (\d+) "(\$(?:finish|stop|error|fatal))"(.*) (\{[\d ]+\});$/gm;
  const changed = program.replace(
    calls,
    (call, file: string, line: string, task: string, given: string, stacks: string) => {
      const name = names[Number(file)];
      const source = imported(Buffer.from(name, "latin1").toString());
      if (!source) return call;
      const write = (text: string, rest = " {0 0 0}"): string =>
        `%vpi_call/w ${file} ${line} "$write", ${vvpString(text)}${rest};`;
      const head = reportStart + [task, name.replaceAll("%", "%%"), line, "%m", ""].join(fieldEnd);
      const message = task === "$error" ? given : given.replace(/^, [^",]+(?=,|$)/, "");
      return [
        write(head, `${message} ${stacks}`),
        write(reportEnd),
        `%load/vec4 ${failures};`,
        "%addi 1, 0, 32;",
        `%store/vec4 ${failures}, 0, 32;`,
        // As after the real one, the block goes no further.
        ...(source.isChecked && task !== "$error" ? ["%end;"] : []),
      ]
        .map((instruction) => `    ${instruction}`)
        .join("\n");
    },
  );
  if (changed !== program) writeWhole(path, Buffer.from(changed, "latin1"));
}

function vvpString(text: string): string {
  return `"${text.replace(/[^ !#-[\]-~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;
}

/** With these, Verilator's library leaves the two functions of `verilatorReports` to us. */
export const verilatorReportFlags: readonly string[] = ["--assert", "-CFLAGS", "-DVL_USER_FINISH -DVL_USER_STOP"];

/** Verilator prints the message of an `$error` itself, and then stops. */
export const verilatorReports = `#ifdef VL_USER_STOP
#include <cstdio>
#include <cstring>
static void report(const char* task, const char* file, int line) {
  std::printf("\\001task %s\\002%s\\002%d\\002\\002\\003\\n", task, file, line);
  Verilated::threadContextp()->errorCountInc();
}
void vl_stop(const char* file, int line, const char*) { report("$stop", file, line); }
void vl_finish(const char* file, int line, const char*) {
  if (std::strcmp(file, "harness.v") == 0) Verilated::threadContextp()->gotFinish(true);
  else report("$finish", file, line);
}
#endif
`;

/** For the harness, at the start of each tick. */
export const countReports = `\`ifdef VERILATOR
    if ($c32("Verilated::threadContextp()->errorCount()") != 0) begin
      failures = failures + 1;
      $c("Verilated::threadContextp()->errorCount(0);");
    end
\`endif`;
