import { type Bool, cat, indexBits, lit, mux, SInt, Struct, UInt, type Value, Vec } from "../../../hdl/index.js";
import { priorityOneHot } from "../../common/encoders.js";
import { field } from "../../common/fields.js";
import { allOf, anyOf } from "../../common/reduce.js";

export const pageBits = 6;
export const Offset = UInt(pageBits);
export const Delta = SInt(pageBits + 1);
/** A hash of the last four deltas in a page. */
export const Signature = UInt(12);
const Count = UInt(4);

/** The deltas that have followed a signature, and how often. */
export const Pattern = Struct({ total: Count, choices: Vec(4, Struct({ delta: Delta, count: Count })) });
type Pattern = Value<typeof Pattern>;

export function nextSignature(signature: UInt, delta: SInt): UInt {
  const isNegative = delta.lt(0);
  return signature.shl(3).xor(cat(isNegative, mux(isNegative, delta.neg(), delta).asUInt().truncate(pageBits)));
}

export function rowOf(signature: UInt, rows: number): UInt {
  return field(signature.xor(signature.shr(9)), 0, indexBits(rows));
}

/** A pattern with room for one more count. */
export function aged({ total, choices }: Pattern): Pattern {
  const halvedIfFull = (count: UInt): UInt => mux(total.andR(), count.shr(1), count);
  return {
    total: halvedIfFull(total),
    choices: choices.map(({ delta, count }) => ({ delta, count: halvedIfFull(count) })),
  };
}

/** A pattern with one more count for `delta`, which replaces the rarest choice if it is new. */
export function trained({ total, choices }: Pattern, delta: SInt): Pattern {
  const matches = choices.map((choice) => choice.delta.eq(delta));
  const isNew: Bool = anyOf(matches).not();
  const rarest = priorityOneHot(choices.map(({ count }) => allOf(choices.map((other) => count.le(other.count)))));
  return {
    total: total.add(1),
    choices: choices.map((choice, index) =>
      mux(
        isNew.and(rarest[index]),
        { delta, count: lit(Count, 1) },
        { delta: choice.delta, count: mux(matches[index], choice.count.add(1), choice.count) },
      ),
    ),
  };
}
