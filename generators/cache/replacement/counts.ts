import { at, Bool, cat, indexBits, lit, mux, pack, Struct, UInt, Vec, zero } from "../../../hdl/index.js";
import { integer } from "../../common/options.js";
import { pickBest } from "../../common/reduce.js";
import { saturatingIncrement } from "../../common/saturate.js";
import { definePolicy, replacement } from "./interface.js";

/** The way with the lowest key; the lowest such way on a tie. */
function lowest(keys: readonly UInt[]): UInt {
  const candidates = keys.map((key, way) => ({ key, way: lit(UInt(indexBits(keys.length)), way) }));
  return pickBest(candidates, (earlier, later) => later.key.lt(earlier.key)).way;
}

function replaceAt(values: readonly UInt[], way: UInt, value: UInt): UInt[] {
  return values.map((old, index) => mux(way.eq(index), value, old));
}

/**
 * Least frequently used. A demand's line starts at 1; a prefetched one, or one inserted by LIP, at 0. A hit on a full
 * counter first halves every counter of the set, so that old favourites fade.
 */
export const Lfu = definePolicy(
  {
    name: "lfu",
    summary: "Least frequently used, with counts that halve when one is full.",
    options: { countBits: integer(4, [2, 16], "Bits of each line's use count.") },
  },
  ({ ways }, { countBits }) => {
    const type = Vec(ways, UInt(countBits));
    return replacement(type, {
      initial: zero(type),
      victim: lowest,
      touch(counts, way) {
        const isFull = at(counts, way).andR();
        const faded = counts.map((count) => mux(isFull, count.shr(1), count));
        return replaceAt(faded, way, at(faded, way).add(1));
      },
      insert: (counts, way, { isPrefetch, atBottom }) => replaceAt(counts, way, pack(isPrefetch.or(atBottom).not())),
    });
  },
);

/**
 * Least frequently used, sparing the set's most recently used line; the smallest tag loses a tie. Counts saturate. A
 * demand's line starts at 1 and a prefetched one at 0. A line inserted by LIP does not become the most recent.
 */
export const LfuMru = definePolicy(
  {
    name: "lfu-mru",
    summary: "Least frequently used, never the most recently used.",
    options: { useBits: integer(20, [2, 32], "Bits of each line's use count.") },
  },
  ({ ways }, { useBits }) => {
    const type = Struct({ counts: Vec(ways, UInt(useBits)), recent: UInt(indexBits(ways)), hasRecent: Bool });
    return replacement(type, {
      initial: zero(type),
      victim: ({ counts, recent, hasRecent }, tags) =>
        lowest(counts.map((count, way) => cat(pack(hasRecent.and(recent.eq(way))), count, tags[way]))),
      touch: ({ counts }, way) => ({
        counts: replaceAt(counts, way, saturatingIncrement(at(counts, way))),
        recent: way,
        hasRecent: lit(Bool, true),
      }),
      insert: ({ counts, recent, hasRecent }, way, { isPrefetch, atBottom }) => ({
        counts: replaceAt(counts, way, pack(isPrefetch.not())),
        recent: mux(atBottom, recent, way),
        hasRecent: atBottom.not().or(hasRecent.and(recent.ne(way))),
      }),
    });
  },
);
