/** Warns of Verilog that imports, but may not do what its author or a Verilog simulator would expect. */
import {
  DesignError,
  describeWarning,
  type Fault,
  requireLegal,
  trueOrFalse,
  type WarningOptions,
} from "../../../hdl/backend.js";
import type { ClockPorts } from "../clock-ports.js";
import type { Cones } from "../cones.js";
import type { ReadDesign } from "../read-design.js";
import { findClockWarnings } from "./clocks.js";
import { findRaces } from "./races.js";
import { StateSources } from "./state-sources.js";

/** One for each place in the source. */
export function findWarnings({ draft, design, warnings }: ReadDesign, cones: Cones, clockPorts: ClockPorts): Fault[] {
  const sources = new StateSources(draft, design);
  const all = [...warnings, ...findClockWarnings(design, sources, cones, clockPorts), ...findRaces(design, sources)];
  return [...new Map(all.map((warning) => [JSON.stringify(warning), warning])).values()];
}

const printed = new Set<string>();

export function reportWarnings(warnings: readonly Fault[], options: WarningOptions): void {
  const { strict = false, warn = printOnce } = options;
  requireLegal("strict", strict, trueOrFalse);
  requireLegal("warn", warn, {
    legal: "a function that takes each warning",
    accepts: (value) => typeof value === "function",
  });
  if (strict && warnings.length > 0) throw new DesignError(warnings);
  for (const warning of warnings) warn(warning);
}

function printOnce(warning: Fault): void {
  const text = describeWarning(warning);
  if (!printed.has(text)) process.stderr.write(`warning: ${text}\n`);
  printed.add(text);
}
