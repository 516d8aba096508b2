import { DesignError, type Fault } from "../design-error.js";
import { recordOf } from "../elaboration/record.js";
import type { Netlist } from "../netlist/netlist.js";
import { readSource } from "../source/code-frame.js";
import type { Finding } from "./finding.js";
import { unsetRegisters } from "./registers.js";
import { isWaived } from "./waivers.js";

/** What becomes of the warnings about a design: of what is legal, but almost surely a mistake. */
export interface WarningOptions {
  /** Throw them as one `DesignError`. */
  readonly strict?: boolean;
  /** Takes each of them. The default prints to standard error, once for each place in a process. */
  readonly warn?: (warning: Fault) => void;
}

const printed = new Set<string>();

/** Warns of the likely mistakes in a design. The netlist must be as `elaborate` gave it. */
export function reviewDesign(
  netlist: Netlist,
  { strict = false, warn }: WarningOptions = {},
  _purpose: "simulation" | "export" = "export",
): void {
  const findings = netlist.modules
    .flatMap((module) => recordOf(module)?.builder ?? [])
    .flatMap(unsetRegisters)
    .filter(({ involved }) => !involved.some(({ file, line }) => isWaived(readSource(file)?.split("\n") ?? [], line)));
  if (strict && findings.length > 0) throw new DesignError(findings.map(toFault));
  for (const finding of findings) {
    if (warn) warn(toFault(finding));
    else printOnce(finding);
  }
}

function printOnce(finding: Finding): void {
  const place = JSON.stringify([finding.code, finding.location]);
  if (printed.has(place)) return;
  printed.add(place);
  process.stderr.write(`warning: ${new DesignError([toFault(finding)]).message}\n`);
}

function toFault({ code, location, explain }: Finding): Fault {
  return { code, location, ...explain() };
}
