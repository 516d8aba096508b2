/** A comparison in words. */
import { spellLocation } from "../../sim/errors.js";
import type { SignalDifference } from "./difference.js";
import type { ComparisonFindings } from "./judge.js";
import type { Reference } from "./references.js";

export interface Run {
  readonly name: string;
  readonly reference: Reference;
  readonly cycles: number;
  readonly seed: number;
  readonly mayGlitch: boolean;
}

const mostListed = 5;

export function summarize(run: Run, findings: ComparisonFindings): string {
  const { name, reference, cycles, seed } = run;
  const { title } = reference;
  const { difference, signals, unknownShare, registers, excused, strayWires, failedChecks } = findings;
  if (difference) return describeDifference(run, difference);
  if (unknownShare === 1) {
    return `Nothing was compared: ${name} has no output or register with a known bit in ${title}.`;
  }
  const share = unknownShare > 0 && unknownShare < 0.001 ? "under 0.1" : `${Number((100 * unknownShare).toFixed(1))}`;
  const lines = [
    `${name} agrees with ${title} for ${counted(cycles, "cycle")} of random inputs (seed ${seed}).`,
    `Compared: ${counted(signals, "signal")}, with ${findings.comparedRegisters} of ${counted(registers, "register")}.`,
    registers > 0 && `Registers that changed: ${findings.changedRegisters} of ${registers}.`,
    reference.hasUnknowns && `Bits of outputs and registers that were X, and so not compared: ${share}%.`,
    excused.length > 0 && `Different only where the Verilog rests on an X or a race: ${listed(excused)}.`,
    strayWires.length > 0 && `Inner signals that differed, but changed no output: ${listed(strayWires)}.`,
    failedChecks > 0 &&
      `The design failed an assertion or asked to end ${counted(failedChecks, "time")}; the run went on.`,
  ];
  return lines.filter(Boolean).join("\n  ");
}

function describeDifference({ name, reference, seed, mayGlitch }: Run, difference: SignalDifference): string {
  const { signal, cycle, model, verilog, location, reached } = difference;
  const { title } = reference;
  const lines = [
    `${name} differs from ${title} in cycle ${cycle}: ${signal} is ${model} in the model, but ${verilog} in ${title}.`,
    location && `It is set at ${spellLocation(location)}.`,
    reached !== signal && `From there it reaches ${reached}.`,
    !reference.hasUnknowns && `${title} has no X. If the Verilog gives X here, either value will do.`,
    mayGlitch &&
      reference.name === "icarus" &&
      "Logic makes a reset in this design. Icarus acts on a glitch of it, and the model does not. To tell, try --engine verilator.",
    `To repeat it: --check --engine ${reference.name} --seed ${seed} --cycles ${cycle + 2}`,
  ];
  return lines.filter(Boolean).join("\n  ");
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(names: readonly string[]): string {
  const more = names.length - mostListed;
  return names.slice(0, mostListed).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
