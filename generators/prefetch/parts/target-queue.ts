import { type Bool, fire, instance, reg, type Target, UInt, when } from "../../../hdl/index.js";
import { Fifo } from "../../common/fifo.js";
import { integer } from "../../common/options.js";

export const queueDepth = integer(4, [1, 16], "lines that may wait for the cache");

/**
 * The output of a prefetcher that takes an event every cycle, and so cannot wait. A target is lost if the queue is
 * full, or if its newest entry is the same line. A target offered in one cycle leaves in the next.
 */
export function targetQueue(
  target: { valid: Bool; line: UInt },
  depth: number,
): { valid: Bool; ready: Target<typeof Bool>; bits: UInt } {
  const Line = UInt(target.line.width);
  const targets = instance(Fifo({ type: Line, depth }));
  const newest = reg(Line);
  const isRepeat = targets.out.valid.and(newest.eq(target.line));
  targets.in.valid.set(target.valid.and(isRepeat.not()));
  targets.in.bits.set(target.line);
  when(fire(targets.in), () => newest.set(target.line));
  return targets.out;
}
