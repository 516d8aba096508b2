import { type Bool, indexBits, reg, UInt, when } from "../../../hdl/index.js";

/** Counts down the cycles until something is allowed. */
export interface Timer {
  readonly remaining: UInt;
  readonly expired: Bool;
  /** Makes it expire no sooner than `cycles` from now. A signal must be 1 or more. */
  holdFor(cycles: number | UInt): void;
}

/** A timer that starts expired, and can be held for up to `longest` cycles. */
export function timer(name: string, longest: number): Timer {
  const remaining = reg(UInt(indexBits(Math.max(longest, 1) + 1)), { init: 0, name });
  when(remaining.ne(0), () => remaining.set(remaining.sub(1)));
  return {
    remaining,
    expired: remaining.eq(0),
    holdFor(cycles) {
      if (typeof cycles === "number" && cycles <= 1) return;
      const next = typeof cycles === "number" ? cycles - 1 : cycles.sub(1).truncate(remaining.width);
      when(remaining.le(next), () => remaining.set(next));
    },
  };
}
