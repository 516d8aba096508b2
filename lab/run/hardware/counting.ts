import { type Bool, memory, reg, UInt, when } from "../../../hdl/index.js";

/** As wide as a JavaScript number can hold exactly. */
export const Count = UInt(53);

/** Adds `amount` in each cycle with `enable` high. */
export function total(enable: Bool, amount: UInt | number = 1): UInt {
  const sum = reg(Count, { init: 0 });
  when(enable, () => sum.set(sum.add(amount)));
  return sum;
}

interface Moment {
  readonly valid: Bool;
  readonly id: UInt;
}

/** The cycles from each `start` to the `end` with its id, summed over those that have ended. */
export function totalWait(now: UInt, start: Moment, end: Moment): UInt {
  const started = memory(Count, { depth: 2 ** start.id.width });
  when(start.valid, () => started.write(start.id, now));
  return total(end.valid, now.sub(started.readAsync(end.id)));
}
