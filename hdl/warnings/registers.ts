import type { ModuleBuilder } from "../elaboration/builder.js";
import { spell } from "../source/names.js";
import { callers, locate } from "../source/origin.js";
import type { Finding } from "./finding.js";

export function unsetRegisters({ cells }: ModuleBuilder): Finding[] {
  return cells
    .filter((cell) => cell.register && !cell.register.synchronizer && !cell.assignedAt)
    .map((cell) => ({
      code: "unset-register",
      location: locate(cell.origin),
      involved: callers(cell.origin),
      explain: () => ({
        message: `Nothing sets the register \`${spell(cell, cell.fallbackName)}\`, so it never changes.`,
        hint: "Set it with .set() or connect(). For a constant, use lit().",
      }),
    }));
}
