import { Bool, instance, mux, type Target, UInt, wire } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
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
  // A target is judged in the cycle in which it may first leave, so that its adder and the comparison do not chain.
  const held = wire(UInt(targets.count.width + 1));
  const arrived = delayed(target.valid.and(held.lt(depth)), { init: false });
  const { line, hadCompany } = delayed({ line: target.line, hadCompany: held.ne(0) }, { enable: target.valid });
  const newest = delayed(line, { enable: arrived });
  const isNew = arrived.and(hadCompany.and(newest.eq(line)).not());
  held.set(targets.count.addWide(isNew.asUInt()));
  const ready = wire(Bool);
  targets.in.valid.set(isNew.and(targets.out.valid.or(ready.not())));
  targets.in.bits.set(line);
  targets.out.ready.set(ready);
  return { valid: targets.out.valid.or(isNew), ready, bits: mux(targets.out.valid, targets.out.bits, line) };
}
