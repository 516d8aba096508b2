import { Bool, reg, when } from "../../hdl/index.js";

/** A flag that `set` raises and `clear` lowers, from the next cycle. `clear` wins. */
export function sticky({ set, clear }: { set: Bool; clear: Bool }): Bool {
  const raised = reg(Bool, { init: false });
  when(clear, () => raised.set(false)).elseWhen(set, () => raised.set(true));
  return raised;
}
