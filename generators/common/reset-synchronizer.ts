import {
  Bool,
  type BoolType,
  clockDomain,
  currentDomain,
  input,
  lit,
  type Module,
  output,
  type Port,
  synchronize,
  withDomain,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { integer, type Options, resolveOptions } from "./options.js";

export const resetSynchronizerOptions = { stages: integer(2, [2, 8], "Flip-flops in the synchroniser.") };

type ResetSynchronizerPorts = {
  asyncReset: Port<"input", BoolType>;
  syncReset: Port<"output", BoolType>;
};

/**
 * Makes a reset from a button or another clock safe to use: `syncReset` rises with `asyncReset`, even with the clock
 * stopped, and falls on the `stages`-th clock edge after it. Both are active high.
 */
export function ResetSynchronizer(
  options: Options<typeof resetSynchronizerOptions> = {},
): Module<ResetSynchronizerPorts> {
  const { stages } = resolveOptions("ResetSynchronizer", resetSynchronizerOptions, options);
  return defineBlock("ResetSynchronizer", { stages }, { asyncReset: input(Bool), syncReset: output(Bool) }, (io) => {
    const domain = clockDomain({ clock: currentDomain().clock, reset: io.asyncReset, resetKind: "async" });
    withDomain(domain, () => io.syncReset.set(synchronize(lit(Bool, false), { stages, init: true })));
  });
}
