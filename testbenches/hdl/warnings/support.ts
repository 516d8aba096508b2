import { readFileSync } from "node:fs";
import type { Fault, Module } from "ferrite-hdl";
import { expect } from "vitest";
import { elaborate } from "../../../hdl/backend.js";
import { reviewDesign } from "../../../hdl/warnings/review.js";

/** They must be the same however the design is elaborated. */
export function warningsOf(module: Module) {
  const [plain, ...others] = [{}, { valueOrigins: true }, { branches: true }].map((options) => {
    const warnings: Fault[] = [];
    reviewDesign(elaborate(module, options), { warn: (warning) => warnings.push(warning) });
    return warnings;
  });
  expect(others).toEqual([plain, plain]);
  return plain;
}

/** Each warning's code, if it points at a line that ends in the comment `here`, and otherwise the line too. */
export const codesOf = (module: Module) =>
  warningsOf(module).map(({ code, location }) => {
    const line = location && readFileSync(location.file, "utf8").split("\n")[location.line - 1];
    return line?.endsWith("// here") ? code : `${code} at ${line}`;
  });
