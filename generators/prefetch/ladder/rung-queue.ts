import { Bool, connect, instance, reg, Struct, type Target, typeOf, UInt, when } from "../../../hdl/index.js";
import { Fifo } from "../../common/fifo.js";

/** Queues a rung, and runs `next` in that cycle. If the queue is full, its oldest rung is thrown away first. */
export type PushRung = (rung: { line: UInt; length: UInt }, next: () => void) => void;

/** The rungs that wait to be fetched. Their lines are offered in ascending order, each in a cycle with `mayIssue`. */
export function rungQueue(
  prefetch: { valid: Target<typeof Bool>; ready: Bool; bits: Target<ReturnType<typeof UInt>> },
  { depth, lengthBits, mayIssue }: { depth: number; lengthBits: number; mayIssue: Bool },
): { push: PushRung; isEmpty: Bool } {
  const Rung = Struct({ line: typeOf(prefetch.bits), length: UInt(lengthBits) });
  const rungs = instance(Fifo({ type: Rung, depth, storage: "ram" }));
  const issuing = reg(Rung, { init: { length: 0 } });
  const offering = reg(Bool, { init: false });
  const offer = reg(typeOf(prefetch.bits));
  prefetch.valid.set(offering);
  prefetch.bits.set(offer);
  rungs.in.valid.set(false);
  connect(rungs.in.bits, issuing);
  rungs.out.ready.set(issuing.length.eq(0));

  when(prefetch.ready, () => offering.set(false));
  when(issuing.length.eq(0), () => when(rungs.out.valid, () => connect(issuing, rungs.out.bits))).elseWhen(
    mayIssue.and(offering.not().or(prefetch.ready)),
    () => {
      offering.set(true);
      offer.set(issuing.line);
      connect(issuing, { line: issuing.line.add(1), length: issuing.length.sub(1) });
    },
  );
  return {
    isEmpty: rungs.count.eq(0).and(issuing.length.eq(0)).and(offering.not()),
    push(rung, next) {
      rungs.in.valid.set(true);
      connect(rungs.in.bits, rung);
      when(rungs.in.ready, next).otherwise(() => rungs.out.ready.set(true));
    },
  };
}
