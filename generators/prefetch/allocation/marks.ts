import { type Bool, indexBits, lit, mux, Struct, UInt, when } from "../../../hdl/index.js";
import { delayed } from "../../common/delay.js";
import { popCount } from "../../common/encoders.js";
import { bitsFrom, field } from "../../common/fields.js";
import { table } from "../../common/table.js";

/** Some lines of one region, to mark as new or to unmark. */
export interface Visit {
  readonly valid: Bool;
  readonly line: UInt;
  readonly count: UInt;
  readonly marks: Bool;
}

/** A bit for each newly allocated line, by region. It takes a visit every cycle, and tells of it in the next. */
export function markTable({ entries, regionLines }: { entries: number; regionLines: number }, visit: Visit) {
  const [lineBits, slotBits] = [indexBits(regionLines), indexBits(entries)];
  const Mask = UInt(regionLines);
  const place = {
    slot: field(visit.line, lineBits, slotBits),
    tag: bitsFrom(visit.line, lineBits + slotBits),
    lines: lit(Mask, 0)
      .not()
      .shl(visit.count)
      .not()
      .shl(field(visit.line, 0, lineBits)),
  };
  const regions = table(Struct({ tag: UInt(place.tag.width), mask: Mask }), { entries, name: "regions" });
  const entry = regions.read(place.slot, { enable: visit.valid });
  const { slot, tag, lines, marks } = delayed({ ...place, marks: visit.marks }, { enable: visit.valid });
  const updating = delayed(visit.valid.and(regions.ready), { init: false });
  const isOwn = entry.tag.eq(tag);
  const marked = mux(isOwn, entry.mask, 0);
  when(updating.and(marks.or(isOwn)), () =>
    regions.write(slot, { tag, mask: mux(marks, marked.or(lines), marked.and(lines.not())) }),
  );
  return {
    ready: regions.ready,
    /** The visit found one of its lines marked. */
    wasMarked: updating.and(marked.and(lines).orR()),
    linesMarked: mux(updating.and(marks), popCount(lines), 0),
    replaces: updating.and(marks).and(isOwn.not()).and(entry.mask.orR()),
  };
}
