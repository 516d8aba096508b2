import { at, Bool, cat, connect, indexBits, instance, lit, mux, reg, UInt, when } from "../../../hdl/index.js";
import { Divider } from "../../common/divider.js";
import { maxOf, minOf } from "../../common/reduce.js";
import { saturatingIncrement } from "../../common/saturate.js";

const epoch = 4096;
const fractions = [8, 4, 2, 1];
const [Count, Score] = [UInt(21), UInt(9)];

/**
 * Tries an eighth, a quarter, a half and all of `most` for an epoch each, and keeps the limit under which prefetches
 * were most often used. It searches again when that share halves. Count nothing while `busy`.
 */
export function tunedStrideLimit(
  most: number,
  { access, prefetchHit, prefetchFill }: Record<"access" | "prefetchHit" | "prefetchFill", Bool>,
): { limit: UInt; busy: Bool } {
  const accesses = reg(UInt(indexBits(epoch)), { init: 0 });
  const hits = reg(UInt(indexBits(epoch + 1)), { init: 0 });
  const fills = reg(Count, { init: 0 });
  const scoring = reg(Bool, { init: false });
  const searching = reg(Bool, { init: true });
  const [choice, bestChoice] = [reg(UInt(2), { init: 0 }), reg(UInt(2))];
  const bestScore = reg(Score, { init: 0 });
  when(prefetchFill, () => fills.set(saturatingIncrement(fills)));
  when(prefetchHit, () => hits.set(hits.add(1)));
  when(access, () => {
    accesses.set(accesses.add(1));
    scoring.set(accesses.eq(epoch - 1));
  });

  const divider = instance(Divider({ width: Count.width }));
  divider.in.valid.set(scoring);
  connect(divider.in.bits, { dividend: cat(hits, lit(UInt(8), 0)), divisor: maxOf<UInt>(fills, lit(Count, 1)) });
  divider.out.ready.set(true);
  when(divider.out.valid, () => {
    const score = minOf(divider.out.bits.quotient, lit(Count, 256)).truncate(Score.width);
    const isBest = score.ge(bestScore);
    scoring.set(false);
    hits.set(0);
    fills.set(0);
    when(searching, () => {
      when(isBest, () => {
        bestScore.set(score);
        bestChoice.set(choice);
      });
      searching.set(choice.ne(3));
      choice.set(mux(choice.ne(3), choice.add(1), mux(isBest, choice, bestChoice)));
    }).elseWhen(score.shlWide(1).lt(bestScore).or(bestScore.eq(0)), () => {
      searching.set(true);
      choice.set(0);
      bestScore.set(0);
    });
  });
  const Limit = UInt(indexBits(most + 1));
  return {
    limit: at(
      fractions.map((fraction) => lit(Limit, Math.floor(most / fraction))),
      choice,
    ),
    busy: scoring,
  };
}
