import { captureOrigin } from "../source/origin.js";
import type { ModuleBuilder } from "./builder.js";
import type { Expression } from "./expression.js";

/** Keeps an operator's result, so that the name which the source gives it can be found. */
export function noteValue(builder: ModuleBuilder, expression: Expression, entry: (...args: never[]) => unknown): void {
  if (expression.op === "signal") return;
  builder.values.push(expression);
  if (builder.design.options.valueOrigins) expression.origin ??= captureOrigin(entry, 6);
}
