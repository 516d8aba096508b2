import { type Bool, lit, mux, SInt, Struct, UInt, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { saturatingDecrement, saturatingIncrement } from "../../common/saturate.js";
import { table } from "../../common/table.js";
import { fitsSigned } from "../parts/addresses.js";

const Stride = SInt(12);
const Confidence = UInt(3);
/** A stride is used once it has come this many times again. */
const sure = 2;

/** Each instruction's stride from trigger to trigger. The result shows in the cycle after `update`. */
export function strideTable(
  entries: number,
  { slot, tag, place }: Record<"slot" | "tag" | "place", UInt>,
  { read, update }: { read: Bool; update: Bool },
) {
  const Entry = Struct({ tag: UInt(tag.width), last: UInt(place.width), stride: Stride, confidence: Confidence });
  const strides = table(Entry, { entries, name: "strides" });
  const entry = strides.read(slot, { enable: read });
  const step = place.sub(entry.last).asSInt();
  const isOwn = entry.tag.eq(tag);
  const moved = place.ne(entry.last);
  const repeats = isOwn.and(moved).and(step.eq(entry.stride));
  // A well-founded stride survives a jump, such as that from the end of a row to the start of the next.
  const shaken = mux(entry.confidence.gt(3), sure, saturatingDecrement(entry.confidence));
  const confidence = mux(repeats, saturatingIncrement(entry.confidence), shaken);
  const learns = entry.confidence.le(1).and(fitsSigned(step, Stride.width));
  when(update.and(moved.or(isOwn.not())), () =>
    strides.write(slot, {
      tag,
      last: place,
      stride: mux(isOwn, mux(learns, step.truncate(Stride.width), entry.stride), 0),
      confidence: mux(isOwn, confidence, lit(Confidence, 0)),
    }),
  );
  return {
    ready: strides.ready,
    stride: entry.stride,
    ...delayed({ holds: repeats.and(entry.confidence.ge(sure - 1)), confidence }, { enable: update }),
  };
}
