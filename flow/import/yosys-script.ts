/** The files that tell Yosys how to read a draft. */
import { settingLiteral } from "../../hdl/backend.js";
import { slangOptions } from "../slang-options.js";
import { parameterList } from "../verilog-sources.js";
import { passesAfter } from "./passes.js";
import type { Draft } from "./text/draft.js";
import { parametersOf } from "./text/units.js";

/** The module that holds the top for `read_verilog`. */
export const holder = "FerriteImport";
export const slangLog = "slang.log";
/** slang unrolls a loop whose end depends on data up to here, and much further would overflow its stack. */
export const mostTurns = 20_000;

const importOptions = [...slangOptions, "--no-synthesis-define", `--unroll-limit ${mostTurns}`, "-j 1"];

/** All but `design.sv`. Yosys runs `script.ys`, which writes `design.json`. */
export function scriptFiles(draft: Draft): Record<string, string> {
  const { commands, files } = draft.frontEnd.name === "slang" ? forSlang(draft) : forVerilog(draft);
  return {
    ...files,
    "script.ys": [...commands, ...passesAfter(draft.frontEnd), "write_json design.json", ""].join("\n"),
  };
}

interface Opening {
  readonly commands: readonly string[];
  readonly files: Readonly<Record<string, string>>;
}

function forSlang(draft: Draft): Opening {
  const { top, tokens, options } = draft;
  const settable = parametersOf(tokens, top, { isStrict: true });
  const settings = Object.entries(options.parameters ?? {}).map(([name, value]) => {
    // slang would pass over it in silence.
    if (!settable.includes(name)) draft.refuse(top.at, `${name} is not in the #(...) of ${top.name}, so it is local.`);
    return `-G ${name}=${settingLiteral(name, value).replace(/\W/g, "\\$&")}`;
  });
  return {
    commands: [`tee -q -o ${slangLog} read_slang -f options.f design.sv`],
    files: { "options.f": [...importOptions, `--top ${top.name}`, ...settings].join("\n") },
  };
}

/** An instance gives the parameters the meaning that they will have in the emitted Verilog. */
function forVerilog({ top, options }: Draft): Opening {
  const instance = `(* keep, keep_hierarchy *) \\${top.name} ${parameterList(options.parameters ?? {})} top ();`;
  return {
    commands: ["read_verilog -sv -defer -nosynthesis -noblackbox design.sv top.sv", `hierarchy -check -top ${holder}`],
    files: { "top.sv": `module ${holder}; ${instance} endmodule\n` },
  };
}
