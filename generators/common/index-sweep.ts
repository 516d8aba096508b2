import { Bool, reg, type UInt, when } from "../../hdl/index.js";
import { wrappingCounter } from "./counters.js";

/**
 * Visits each `index` from 0 to `count - 1`, one a cycle, with `active` high: after reset, and again from the cycle
 * after `restart`. Reset never clears a memory, so this is how a block clears its own.
 */
export function indexSweep(count: number, { restart }: { restart?: Bool } = {}): { active: Bool; index: UInt } {
  const sweeping = reg(Bool, { init: true });
  const position = wrappingCounter(count, { enable: sweeping, clear: restart });
  when(position.last, () => sweeping.set(false));
  if (restart !== undefined) when(restart, () => sweeping.set(true));
  return { active: sweeping, index: position.value };
}
