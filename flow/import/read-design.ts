/** From the user's files to one flat module of Yosys's cells. */
import { InputError } from "../../hdl/index.js";
import { outline } from "../sources/outline.js";
import { preprocess } from "../sources/preprocess.js";
import type { Sources } from "../sources/sources.js";
import { chosenFrontEnds } from "./front-ends.js";
import { refuseUnsupported } from "./refusals.js";
import { rewrites } from "./rewrites/index.js";
import { runYosys } from "./run-yosys.js";
import { Draft, type ReadOptions } from "./text/draft.js";
import { findTop, neededItems, parametersOf } from "./text/units.js";
import type { YosysModule } from "./yosys-json.js";

export interface Reading {
  /** What Yosys was given, with the warnings so far and the files that memories were loaded from. */
  readonly draft: Draft;
  readonly design: YosysModule;
}

export function readDesign(sources: Sources, options: ReadOptions): Reading {
  const { top: topName, parameters = {} } = options;
  for (const name of [topName ?? "top", ...Object.keys(parameters)]) {
    if (!/^[A-Za-z_][\w$]*$/.test(name)) throw new InputError(`"${name}" is not a plain Verilog name.`);
  }
  const { tokens } = preprocess(sources);
  const items = outline(tokens);
  const top = findTop(tokens, items, sources.files, topName);
  const known = parametersOf(tokens, top, { isStrict: false });
  const unknown = Object.keys(parameters).find((name) => !known.includes(name));
  if (unknown) throw new InputError(`${top.name} has no parameter ${unknown}.`);
  const failures: InputError[] = [];
  for (const frontEnd of chosenFrontEnds()) {
    try {
      return read(new Draft(sources, options, tokens, neededItems(tokens, items, top), top, frontEnd));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}

function read(draft: Draft): Reading {
  const completions = rewrites.map((rewrite) => rewrite(draft));
  const design = completions.reduce((module, complete) => complete?.(module) ?? module, runYosys(draft));
  refuseUnsupported(draft.top.name as string, design);
  return { draft, design };
}
