import { Bool, connect, mux, reg, Struct, UInt, when, wire } from "../../../hdl/index.js";
import { saturate } from "../../common/saturate.js";

export const Place = UInt(16);

const Loop = Struct({ active: Bool, first: Place, last: Place, roundsLeft: UInt(32) });

/** What the current instruction does to the order of execution, if it `retires`. */
export interface Flow {
  readonly retires: Bool;
  readonly branches: Bool;
  readonly loops: Bool;
  /** A branch's target, or a loop's count. */
  readonly operand: UInt;
  readonly bodyLength: UInt;
}

/** The place of the current instruction and of the next, which the program RAM reads at once. Loops nest two deep. */
export function programCounter(
  start: Bool,
  entry: UInt,
  { retires, branches, loops, operand, bodyLength }: Flow,
): { pc: UInt; next: UInt; loopsAreFull: Bool } {
  const pc = reg(Place);
  const next = wire(Place);
  const [inner, outer] = [reg(Loop), reg(Loop)];
  const bodyLast = pc.add(bodyLength);

  next.set(mux(retires, pc.add(1), pc));
  when(start, () => {
    next.set(entry);
    inner.active.set(false);
    outer.active.set(false);
  })
    .elseWhen(retires.and(branches), () => next.set(saturate(operand, Place)))
    .elseWhen(retires.and(loops), () =>
      when(operand.eq(0), () => next.set(bodyLast.add(1))).otherwise(() => {
        connect(outer, inner);
        connect(inner, { active: true, first: pc.add(1), last: bodyLast, roundsLeft: operand });
      }),
    )
    .elseWhen(retires.and(inner.active).and(pc.eq(inner.last)), () =>
      when(inner.roundsLeft.eq(1), () => {
        connect(inner, outer);
        outer.active.set(false);
      }).otherwise(() => {
        inner.roundsLeft.set(inner.roundsLeft.sub(1));
        next.set(inner.first);
      }),
    );
  pc.set(next);
  return { pc, next, loopsAreFull: outer.active };
}
