import { type Bool, indexBits, mux, reg, UInt, when } from "../../../hdl/index.js";
import { saturate, saturatingIncrement } from "../../common/saturate.js";

/** Counts down the cycles until something is allowed. */
export interface Timer {
  readonly remaining: UInt;
  readonly expired: Bool;
  /** Makes it expire no sooner than `cycles` from now. Call it only in the cycle of a command. */
  holdFor(cycles: number | UInt): void;
}

/** Makes a timer that starts expired, and can be held for up to `longest` cycles. */
export type MakeTimer = (name: string, longest: number) => Timer;

/**
 * Timers that share one count of the cycles since the last command, and so change only at commands. They mean
 * something only while `watched`, which keeps the rest of an idle device still.
 */
export function timers(command: Bool, watched: Bool): MakeTimer {
  const sinceCommand = reg(UInt(24), { init: 0 });
  sinceCommand.set(mux(command, 1, saturatingIncrement(sinceCommand)));
  const passed = mux(watched, sinceCommand, 0);
  return (name, longest) => {
    const Cycles = UInt(indexBits(Math.max(longest, 1) + 1));
    const atCommand = reg(Cycles, { init: 0, name });
    const expired = atCommand.le(saturate(passed, Cycles));
    const remaining = mux(expired, 0, atCommand.sub(passed.truncate(Cycles.width)));
    when(command, () => atCommand.set(remaining));
    return {
      remaining,
      expired,
      holdFor(cycles) {
        if (typeof cycles === "number" && cycles <= 1) return;
        const wanted = typeof cycles === "number" ? cycles : cycles.truncate(Cycles.width);
        when(remaining.lt(wanted), () => atCommand.set(wanted));
      },
    };
  };
}
