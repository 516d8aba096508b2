import { readFileSync } from "node:fs";
import type { Fault, Module } from "ferrite-hdl";
import { elaborate } from "../../../hdl/backend.js";
import { reviewDesign } from "../../../hdl/warnings/review.js";

export function warningsOf(module: Module) {
  const warnings: Fault[] = [];
  reviewDesign(elaborate(module), { warn: (warning) => warnings.push(warning) });
  return warnings;
}

/** Each warning's code, if it points at a line that ends in the comment `here`, and otherwise the line too. */
export const codesOf = (module: Module) =>
  warningsOf(module).map(({ code, location }) => {
    const line = location && readFileSync(location.file, "utf8").split("\n")[location.line - 1];
    return line?.endsWith("// here") ? code : `${code} at ${line}`;
  });
