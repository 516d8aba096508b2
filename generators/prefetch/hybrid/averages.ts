import { Bool, indexBits, lit, mux, reg, UInt, Valid, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { field } from "../../common/fields.js";
import { saturatingIncrement } from "../../common/saturate.js";
import { table } from "../../common/table.js";

/** A chance, in 256ths. */
export const Score = UInt(8);

/** A running mean of about the last 2^`shift` samples, kept multiplied by that many. */
const averaged = (mean: UInt, sample: UInt, shift: number): UInt => mean.sub(mean.shr(shift)).add(sample);

/** A score after one more trial. */
export const rescored = (score: UInt, success: Bool): UInt => averaged(score, mux(success, lit(UInt(4), 15), 0), 4);

/** Counts the accesses between triggers. The count shows in the cycle of each trigger. */
export function accessesBetween(access: Bool, trigger: Bool): UInt {
  const hits = reg(UInt(8), { init: 0 });
  when(access, () => hits.set(mux(trigger, 0, saturatingIncrement(hits))));
  return hits;
}

interface Trigger {
  readonly line: UInt;
  readonly prefetchHit: Bool;
  readonly gap: UInt;
}

const victimSets = 64;
const tagBits = 8;
/** With more hits than this between triggers, the cache mostly holds what the program needs. */
const crowdedGap = 10;

/**
 * What a useless prefetch costs now, as the score that a guess must beat. The price is the share of triggers that are
 * misses on the line that last left their set: those would have hit, had the set not lost a line.
 */
export function pollutionPrice(
  evicted: { valid: Bool; bits: UInt },
  trigger: Trigger,
  { read, update, floor }: { read: Bool; update: Bool; floor: number },
) {
  const setBits = indexBits(victimSets);
  const victims = table(Valid(UInt(tagBits)), { entries: victimSets, name: "victims" });
  when(evicted.valid, () =>
    victims.write(field(evicted.bits, 0, setBits), {
      valid: lit(Bool, true),
      bits: field(evicted.bits, setBits, tagBits),
    }),
  );
  const victim = victims.read(field(trigger.line, 0, setBits), { enable: read });
  const returns = victim.valid
    .and(victim.bits.eq(field(trigger.line, setBits, tagBits)))
    .and(trigger.prefetchHit.not());
  const meanReturns = reg(UInt(16), { init: 0 });
  const meanGap = reg(UInt(14), { init: 0 });
  when(update, () => {
    meanReturns.set(averaged(meanReturns, mux(returns, lit(Score, 255), 0), 8));
    meanGap.set(averaged(meanGap, trigger.gap, 6));
  });
  const price = meanReturns.slice(15, 8);
  // A replay of lines that prefetching itself pushed out confirms itself, so it must pay more where hits are common.
  const replayPrice = mux(
    meanGap.slice(13, 6).lt(crowdedGap),
    price.addWide(price.shr(1)),
    price.shlWide(3).addWide(128),
  );
  const enable = delayed(update, { init: false });
  return {
    ready: victims.ready,
    ...delayed({ neighbours: price.addWide(floor), replay: replayPrice.addWide(floor) }, { enable }),
  };
}
