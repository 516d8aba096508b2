import {
  at,
  type Bool,
  connect,
  Enum,
  indexBits,
  lit,
  match,
  pack,
  reg,
  SInt,
  Struct,
  UInt,
  type Value,
  when,
} from "../../../hdl/index.js";
import { oneHotMux, priorityOneHot } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { isWithin } from "../parts/addresses.js";
import { type Accuracy, Percent } from "./accuracy.js";
import { Delta, nextSignature, Offset, type Pattern, pageBits, Signature } from "./patterns.js";

interface LookaheadInputs {
  /** Begins at `from`. */
  readonly start: Bool;
  readonly from: { offset: UInt; signature: UInt };
  /** The pattern of `signature`, from the cycle after `reading`. */
  readonly pattern: Value<typeof Pattern>;
  readonly accuracy: Accuracy;
  /** Deals with a likely offset, which may be outside the page, and runs `next` when it has. */
  offer(offset: SInt, signature: UInt, next: () => void): void;
}

export interface Lookahead {
  readonly resting: Bool;
  readonly reading: Bool;
  readonly signature: UInt;
  /** `target` will be offered in a later cycle, if it proves likely. */
  readonly probing: Bool;
  readonly target: SInt;
}

/** `value / total` for a value up to 1,500, by a reciprocal that is exact in that range. */
function shareOf(value: UInt, reciprocal: UInt): UInt {
  return field(value.mul(reciprocal), 15, Percent.width);
}
const reciprocalOf = (total: UInt): UInt =>
  at(
    Array.from({ length: 16 }, (_, each) => lit(UInt(16), Math.ceil(2 ** 15 / Math.max(1, each)))),
    total,
  );

/** `value / 100` for a value up to 10,000, likewise. */
const hundredthOf = (value: UInt): UInt => field(value.mul(lit(UInt(13), 5243)), 19, Percent.width);

/** Follows the likeliest path of deltas, and offers each step off it whose confidence reaches the threshold. */
export function lookahead(
  { start, from, pattern, accuracy, offer }: LookaheadInputs,
  { threshold, maxDepth }: { threshold: number; maxDepth: number },
): Lookahead {
  const state = reg(Enum("Idle", "Read", "List", "Weigh", "Share", "Scale", "Percent", "Offer", "Follow"), {
    init: "Idle",
  });
  const signature = reg(Signature);
  const offset = reg(Offset);
  const pathConfidence = reg(Percent);
  const depth = reg(UInt(indexBits(maxDepth + 1)));
  const untried = reg(UInt(pattern.choices.length));
  const reciprocal = reg(UInt(16));
  const delta = reg(Delta);
  const product = reg(UInt(2 * Percent.width));
  const confidence = reg(Percent);
  const target = reg(SInt(pageBits + 2));
  const targetSignature = reg(Signature);
  const best = reg(Struct({ confidence: Percent, offset: SInt(target.width), signature: Signature }));

  const weigh = (): void => {
    const first = priorityOneHot(untried);
    const choice = oneHotMux(first, pattern.choices);
    untried.set(untried.xor(pack(first)));
    delta.set(choice.delta);
    product.set(pathConfidence.mul(choice.count));
    state.set("Share");
  };
  const share = (): void => {
    confidence.set(shareOf(product.truncate(11), reciprocal));
    target.set(offset.toSInt().addWide(delta));
    targetSignature.set(nextSignature(signature, delta));
    state.set("Scale");
  };
  const nextChoice = (): void => when(untried.eq(0), () => state.set("Follow")).otherwise(() => state.set("Weigh"));
  const judge = (): void => {
    when(confidence.ge(threshold), () => {
      when(confidence.gt(best.confidence), () =>
        connect(best, { confidence, offset: target, signature: targetSignature }),
      );
      offer(target, targetSignature, nextChoice);
    }).otherwise(nextChoice);
  };
  const follow = (): void => {
    signature.set(best.signature);
    offset.set(field(best.offset.asUInt(), 0, pageBits));
    pathConfidence.set(best.confidence);
    depth.set(depth.add(1));
    const goesOn = best.confidence
      .ne(0)
      .and(isWithin(best.offset, pageBits))
      .and(depth.ne(maxDepth - 1));
    when(goesOn, () => state.set("Read")).otherwise(() => state.set("Idle"));
  };
  match(state, {
    Idle: () =>
      when(start, () => {
        signature.set(from.signature);
        offset.set(from.offset);
        pathConfidence.set(100);
        depth.set(0);
        state.set("Read");
      }),
    Read: () => when(signature.eq(0), () => state.set("Idle")).otherwise(() => state.set("List")),
    List: () => {
      const seen = pack(pattern.choices.map(({ count }) => count.ne(0)));
      untried.set(seen);
      reciprocal.set(reciprocalOf(pattern.total));
      best.confidence.set(0);
      when(seen.eq(0), () => state.set("Idle")).otherwise(() => state.set("Weigh"));
    },
    Weigh: weigh,
    Share: share,
    Scale: () => {
      product.set(confidence.mul(accuracy.percent));
      when(depth.eq(0), () => state.set("Offer")).elseWhen(accuracy.ready, () => state.set("Percent"));
    },
    Percent: () => {
      confidence.set(hundredthOf(product));
      state.set("Offer");
    },
    Offer: judge,
    Follow: follow,
  });
  return { resting: state.is("Idle"), reading: state.is("Read"), signature, probing: state.is("Scale"), target };
}
