import {
  at,
  Bool,
  cat,
  Enum,
  indexBits,
  lit,
  match,
  mux,
  reg,
  SInt,
  typeOf,
  UInt,
  Vec,
  when,
} from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { field, magnitude } from "../../common/fields.js";
import { saturate } from "../../common/saturate.js";
import { calculator } from "../parts/calculator.js";
import { moments } from "../parts/moments.js";

const width = 54;
const scaleBits = 45;
/** A line through the points cannot land further from the largest than this holds. */
const Step = SInt(18);
const kernel = Array.from({ length: 64 }, (_, index) => Math.round(255 * Math.exp(-index / 8)));

/** Keeps the values given to it in descending order, taking one a cycle. Unused places hold 0. */
function sorter(value: { valid: Bool; bits: UInt }, { most, clear }: { most: number; clear: Bool }): readonly UInt[] {
  const sorted = reg(Vec(most, typeOf(value.bits)));
  for (const [index, place] of sorted.entries()) {
    const above = sorted[index - 1];
    when(clear, () => place.set(0)).elseWhen(value.valid.and(value.bits.gt(place)), () =>
      place.set(above ? mux(value.bits.gt(above), above, value.bits) : value.bits),
    );
  }
  return sorted;
}

export interface WeightedFit {
  readonly done: Bool;
  /** The points, or those with any weight, leave a line through them. */
  readonly isDefined: Bool;
  /** The next offset, which may lie outside the region. */
  readonly target: SInt;
}

/**
 * Locally weighted regression of sorted offsets on their ranks. Give it `count` offsets after `clear`, then `start`.
 * The kernel is a Gaussian around the largest offset, and is wider the straighter the points lie.
 */
export function weightedFit(
  offset: { valid: Bool; bits: UInt },
  { most, count, clear, start }: { most: number; count: UInt; clear: Bool; start: Bool },
): WeightedFit {
  const step = reg(
    Enum(
      ...(["Done", "Sum", "Squares", "Variation", "Scale", "Trend", "Correlate", "Range", "Narrow", "Invert"] as const),
      ...([
        "Fetch",
        "Stretch",
        "Weigh",
        "Multiply",
        "Add",
        "Spread",
        "Determinant",
        "Cross",
        "Numerator",
        "Solve",
      ] as const),
    ),
    { init: "Done" },
  );
  type Name = (typeof step.type.names)[number];
  const arithmetic = calculator(width, scaleBits);
  const sorted = sorter(offset, { most, clear });
  const rankBits = indexBits(most + 1);
  const Gap = typeOf(offset.bits);
  const rank = reg(UInt(rankBits));
  const [partial, kept] = [reg(UInt(width)), reg(UInt(width))];
  const isDefined = reg(Bool);
  const beyond = reg(Step);
  const weight = reg(UInt(8));
  const weightedGap = reg(UInt(8 + Gap.width));
  // Running sums of running sums weight each point by its rank, with no multiplier.
  const weights = reg(UInt(8 + rankBits));
  const weightsByRank = reg(UInt(8 + 2 * rankBits));
  const weightsByPairs = reg(UInt(8 + 3 * rankBits));
  const gaps = reg(UInt(weightedGap.width + rankBits));
  const gapsByRank = reg(UInt(weightedGap.width + 2 * rankBits));
  const weightsBySquare = weightsByPairs.shl(1).sub(weightsByRank);

  const fetching = step.is("Sum").and(rank.ne(count)).or(step.is("Fetch"));
  const gap = delayed(sorted[0].sub(at(sorted, mux(step.is("Sum"), rank, rank.sub(1)))), { enable: fetching });
  const sums = moments(
    { valid: delayed(fetching.and(step.is("Sum")), { init: false }), bits: gap.toSInt() },
    { most, clear },
  );
  const trend = delayed(magnitude(sums.trend), { enable: step.is("Squares") });
  const lookUp = (values: readonly number[], bits: number, index: UInt): UInt =>
    at(
      values.map((value) => lit(UInt(bits), value)),
      index,
    );
  const squareLessOne = lookUp(
    Array.from({ length: most + 1 }, (_, each) => Math.max(0, each * each - 1)),
    2 * rankBits,
    count,
  );
  const into =
    (target: typeof partial, next: Name) =>
    (result: UInt): void => {
      target.set(result);
      step.set(next);
    };
  const unlessZero = (value: UInt, next: () => void): void => {
    isDefined.set(value.ne(0));
    when(value.ne(0), next).otherwise(() => step.set("Done"));
  };

  match(step, {
    Done: () =>
      when(start, () => {
        for (const total of [rank, weights, weightsByRank, weightsByPairs, gaps, gapsByRank]) total.set(0);
        step.set("Sum");
      }),
    // The last gap that this fetches is the range, and it stays until the weights are worked out.
    Sum: () =>
      when(fetching, () => rank.set(rank.add(1))).elseWhen(sums.busy.not(), () =>
        unlessZero(gap, () => step.set("Squares")),
      ),
    Squares: () => arithmetic.multiplyAdd(0, sums.squares, count, into(partial, "Variation")),
    Variation: () => arithmetic.multiplySubtract(partial, sums.sum.asUInt(), sums.sum.asUInt(), into(partial, "Scale")),
    Scale: () => arithmetic.multiplyAdd(0, partial, squareLessOne, into(kept, "Trend")),
    Trend: () =>
      arithmetic.multiplyAdd(0, trend.shlWide(1).addWide(trend).shlWide(8), trend, into(partial, "Correlate")),
    Correlate: () => arithmetic.divide(partial, kept, 9, into(partial, "Range")),
    Range: () => arithmetic.multiplyAdd(0, partial, gap, into(partial, "Narrow")),
    Narrow: () => arithmetic.multiplyAdd(0, partial, gap, into(kept, "Invert")),
    Invert: () => arithmetic.divide(lit(UInt(scaleBits), 2 ** (scaleBits - 1)), kept, scaleBits, into(kept, "Fetch")),
    Fetch: () => step.set("Stretch"),
    Stretch: () => arithmetic.multiplyAdd(0, kept, gap, into(partial, "Weigh")),
    Weigh: () =>
      arithmetic.multiplyAdd(0, partial, gap, (scaled) => {
        weight.set(lookUp(kernel, 8, saturate(field(scaled, 32, scaleBits - 32), UInt(6))));
        step.set("Multiply");
      }),
    Multiply: () => {
      weightedGap.set(weight.mul(gap));
      weights.set(weights.add(weight));
      step.set("Add");
    },
    Add: () => {
      weightsByRank.set(weightsByRank.add(weights));
      weightsByPairs.set(weightsByPairs.add(weightsByRank).add(weights));
      gaps.set(gaps.add(weightedGap));
      gapsByRank.set(gapsByRank.add(gaps).add(weightedGap));
      rank.set(rank.sub(1));
      when(rank.eq(1), () => step.set("Spread")).otherwise(() => step.set("Fetch"));
    },
    Spread: () => arithmetic.multiplyAdd(0, weightsBySquare, weights, into(partial, "Determinant")),
    Determinant: () => arithmetic.multiplySubtract(partial, weightsByRank, weightsByRank, into(kept, "Cross")),
    Cross: () =>
      unlessZero(kept, () =>
        // The bias makes the dividend positive, so that the quotient rounds down.
        arithmetic.multiplyAdd(kept.shl(Step.width - 1), gapsByRank, weightsByRank, into(partial, "Numerator")),
      ),
    Numerator: () => arithmetic.multiplySubtract(partial, gaps, weightsBySquare, into(partial, "Solve")),
    Solve: () =>
      arithmetic.divide(cat(partial, lit(UInt(1), 0)).add(kept), kept.shl(1), Step.width, (biased) => {
        beyond.set(biased.xor(2 ** (Step.width - 1)).asSInt());
        step.set("Done");
      }),
  });
  return { done: step.is("Done"), isDefined, target: sorted[0].toSInt().addWide(beyond) };
}
