import {
  at,
  type Bool,
  connect,
  Enum,
  indexBits,
  lit,
  match,
  memory,
  mux,
  reg,
  type SInt,
  UInt,
  Vec,
  when,
  zero,
} from "../../../hdl/index.js";
import { popCount } from "../../common/encoders.js";
import { bitsFrom } from "../../common/fields.js";

export const largestOffset = 16;
export const longestReach = 3;
const slotCount = 16;
const retirements = 4;

/** Offsets are numbered in the order +1, -1, +2, -2 and so on. */
const Code = UInt(indexBits(2 * largestOffset));
const Codes = Vec(slotCount, Code);

function offsetOf(code: UInt): SInt {
  const lessOne = bitsFrom(code, 1).extend(code.width).toSInt();
  return mux(code.bit(0), lessOne.not(), lessOne.addWide(1));
}

export interface Contest {
  readonly onTrial: SInt;
  /** For each offset in the order +1, -1, +2, -2: how many multiples of it have earned a prefetch. */
  readonly reach: readonly UInt[];
  readonly resting: Bool;
}

/**
 * Sixteen offsets take turns on trial while sixteen more wait. `scored` ends a trial with `score`. After the last of
 * a round, the four worst swap with the four that have waited longest, which takes 144 cycles.
 */
export function contest({ scored, score }: { scored: Bool; score: UInt }, period: number): Contest {
  const state = reg(Enum("Idle", "Read", "Compare", "Swap"), { init: "Idle" });
  const slots = reg(Codes, { init: Array.from({ length: slotCount }, (_, index) => index) });
  const waiting = reg(Codes, { init: Array.from({ length: slotCount }, (_, index) => slotCount + index) });
  const Reaches = Vec(2 * largestOffset, UInt(indexBits(longestReach + 1)));
  const reach = reg(Reaches, { init: zero(Reaches) });
  const scores = memory(UInt(score.width), { depth: slotCount, readDuringWrite: "forbidden" });
  const slot = reg(UInt(indexBits(slotCount)), { init: 0 });
  const retiring = reg(UInt(slotCount));
  const search = reg(UInt(indexBits(retirements)), { init: 0 });
  const worstSlot = reg(UInt(slot.width));
  const worstScore = reg(UInt(score.width));
  const stored = scores.read(slot, { enable: state.is("Read") });
  const isLast = slot.eq(slotCount - 1);
  // The slots rotate, so that the one in hand is always the first.
  const moveOn = (kept: UInt): void => {
    connect(slots, [...slots.slice(1), kept]);
    slot.set(slot.add(1));
  };
  const highest = lit(UInt(score.width), 2 ** score.width - 1);

  const record = (): void => {
    scores.write(slot, score);
    at(reach, slots[0]).set(
      popCount(Array.from({ length: longestReach }, (_, index) => score.gt((index + 1) * period))),
    );
    moveOn(slots[0]);
    retiring.set(0);
    worstScore.set(highest);
    when(isLast, () => state.set("Read"));
  };
  const compare = (): void => {
    const isWorst = retiring.bit(slot).not().and(stored.le(worstScore));
    when(isWorst, () => {
      worstSlot.set(slot);
      worstScore.set(stored);
    });
    slot.set(slot.add(1));
    state.set("Read");
    when(isLast, () => {
      retiring.setBit(mux(isWorst, slot, worstSlot), true);
      worstScore.set(highest);
      search.set(search.add(1));
      when(search.eq(retirements - 1), () => state.set("Swap"));
    });
  };
  const swap = (): void => {
    moveOn(mux(retiring.bit(slot), waiting[0], slots[0]));
    when(retiring.bit(slot), () => {
      connect(waiting, [...waiting.slice(1), slots[0]]);
      at(reach, slots[0]).set(0);
    });
    when(isLast, () => state.set("Idle"));
  };
  match(state, { Idle: () => when(scored, record), Read: () => state.set("Compare"), Compare: compare, Swap: swap });
  return { onTrial: offsetOf(slots[0]), reach, resting: state.is("Idle") };
}
