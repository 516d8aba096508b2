import { type Bool, connect, instance, lit, mux, reg, UInt, when } from "../../../hdl/index.js";
import { Divider } from "../../common/divider.js";

export const Percent = UInt(7);

export interface Accuracy {
  countIssued(): void;
  countUseful(): void;
  /** Starts to work out `percent` from the counts as they stand. Call it only when `ready`. */
  measure(): void;
  readonly ready: Bool;
  readonly percent: UInt;
}

/** The share of recent prefetches that were used. A measurement takes 18 cycles. */
export function accuracy(): Accuracy {
  const issued = reg(UInt(10), { init: 0 });
  const useful = reg(UInt(10), { init: 0 });
  const percent = reg(Percent);
  const divider = instance(Divider({ width: useful.width + percent.width }));
  divider.in.valid.set(false);
  // With none issued none is useful, and any divisor but 0 gives 0.
  connect(divider.in.bits, { dividend: useful.mul(lit(Percent, 100)), divisor: mux(issued.eq(0), 1, issued) });
  divider.out.ready.set(true);
  when(divider.out.valid, () => percent.set(divider.out.bits.quotient.truncate(percent.width)));
  return {
    countIssued() {
      issued.set(issued.add(1));
      when(issued.eq(1022), () => {
        issued.set(511);
        useful.set(useful.shr(1));
      });
    },
    countUseful: () => when(useful.ne(issued), () => useful.set(useful.add(1))),
    measure: () => divider.in.valid.set(true),
    ready: divider.in.ready,
    percent,
  };
}
