/** Has Yosys flatten a draft to word-level cells. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { settingLiteral } from "../../hdl/backend.js";
import { writeWhole } from "../../host/files.js";
import { cachedBuild, toolIdentity } from "../build-cache.js";
import { runTool } from "../tools.js";
import { parameterList } from "../verilog-sources.js";
import { explainFailure } from "./failures.js";
import { naming, passesAfter } from "./passes.js";
import type { Draft } from "./text/draft.js";
import type { PrintedText } from "./text/printed-text.js";
import type { Placed, YosysDesign, YosysModule } from "./yosys-json.js";

const holder = "FerriteImport";

/** Its messages would only be about text that is ours, or that a simulator takes. */
const slangOptions = [
  "--no-synthesis-define",
  "--compat vcs",
  "--allow-use-before-declare",
  "--allow-dup-initial-drivers",
  "--allow-genblk-reference",
  "--timescale 1ns/1ps",
  "--unroll-limit 1000000",
  "--diag-source=false",
  "-Wnone",
  "-j 1",
];

export function runYosys(draft: Draft): YosysModule {
  const printed = draft.print();
  const passes = passesAfter(draft.frontEnd);
  let result = run(draft, printed, passes);
  // Naming fails where two blocks assign one variable, as on both edges of a clock. That is refused later, by name.
  if (result.log.includes("count_id(cell->name)")) {
    const unnamed = passes.filter((pass) => pass !== naming);
    result = run(draft, printed, unnamed);
  }
  if (!result.design) throw explainFailure(result.log, draft, printed);
  const { modules } = result.design;
  const module = modules[modules[holder]?.cells.top.type ?? (draft.top.name as string)];
  restorePlaces(module, draft, printed);
  return { ...module, ports: inDeclaredOrder(module.ports, draft) };
}

/** A failure is kept too, since an import may go on from it to another reading. */
function run(
  { top, frontEnd, options: { parameters = {} } }: Draft,
  printed: PrintedText,
  passes: readonly string[],
): { design?: YosysDesign; log: string } {
  const settings = Object.entries(parameters).map(([name, value]) => `-G ${quoted(name, settingLiteral(name, value))}`);
  // An instance gives the parameters the meaning that they will have in the emitted Verilog.
  const instance = `(* keep, keep_hierarchy *) \\${top.name} ${parameterList(parameters)} top ();`;
  const [files, reading] =
    frontEnd.name === "slang"
      ? [
          { "options.f": [...slangOptions, `--top ${top.name}`, ...settings].join("\n") },
          ["read_slang -f options.f design.sv"],
        ]
      : [
          { "top.sv": `module ${holder}; ${instance} endmodule\n` },
          ["read_verilog -sv -defer -nosynthesis -noblackbox design.sv top.sv", `hierarchy -check -top ${holder}`],
        ];
  const script = [...reading, ...passes, "write_json design.json", ""].join("\n");
  const inputs = { ...files, "design.sv": printed.text, "script.ys": script };
  const folder = cachedBuild([toolIdentity("yosys"), inputs], (draft) => {
    for (const [name, text] of Object.entries(inputs)) writeWhole(join(draft, name), text);
    const { status, stdout, stderr } = runTool("yosys", ["-q", "-s", "script.ys"], { cwd: draft, allowFailure: true });
    writeWhole(join(draft, "ending.json"), JSON.stringify({ status, log: stdout + stderr }));
  });
  const read = <Value>(name: string): Value => JSON.parse(readFileSync(join(folder, name), "utf8")) as Value;
  const { status, log } = read<{ status: number; log: string }>("ending.json");
  return { design: status === 0 ? read<YosysDesign>("design.json") : undefined, log };
}

/** One word of a command file of slang's. */
function quoted(name: string, value: string): string {
  return `${name}=${value}`.replace(/[^\w=]/g, "\\$&");
}

/** Turns places in the printed text into the user's. */
function restorePlaces(module: YosysModule, { tokens }: Draft, printed: PrintedText): void {
  const things: Placed[] = [...Object.values(module.cells), ...Object.values(module.netnames)];
  for (const thing of things) {
    const places = (thing.attributes.src ?? "").matchAll(/design\.sv:(\d+)\.(\d+)/g);
    const positions = [...places].flatMap(([, line, column]) => printed.positionAt(Number(line), Number(column)) ?? []);
    const first = tokens[positions[0]];
    Object.assign(thing, {
      positions,
      location: first && { file: first.file, line: first.line, column: first.column },
    });
  }
}

/** slang sorts them by name. */
function inDeclaredOrder(ports: YosysModule["ports"], { tokens, top }: Draft): YosysModule["ports"] {
  const { start, end } = top.head ?? top;
  const places = new Map(tokens.slice(start, end).map(({ text }, position) => [text.replace(/^\\/, ""), position]));
  const placeOf = (name: string): number => places.get(name) ?? end;
  return Object.fromEntries(Object.entries(ports).sort(([a], [b]) => placeOf(a) - placeOf(b)));
}
