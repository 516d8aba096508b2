import { at, Bool, cat, indexBits, lit, mux, pack, UInt, Vec, zero } from "../../../hdl/index.js";
import { field } from "../../common/fields.js";
import { definePolicy, replacement } from "./interface.js";

/** Turns each arrow on the path to `way` towards it, or away from it. */
function point(arrows: readonly Bool[], way: UInt, towards: Bool): Bool[] {
  return Array.from({ length: way.width }, (_, level) => {
    const path = field(way, way.width - level, level);
    const direction = way.bit(way.width - level - 1).eq(towards);
    return levelOf(arrows, level).map((arrow, node) => mux(path.eq(node), direction, arrow));
  }).flat();
}

const levelOf = (arrows: readonly Bool[], level: number): Bool[] => arrows.slice(2 ** level - 1, 2 ** (level + 1) - 1);

/** Tree pseudo-LRU: each node of a binary tree points to the half that was used longer ago. Cost: ways - 1 bits a set. */
export const Plru = definePolicy({ name: "plru", summary: "Tree pseudo-LRU.", options: {} }, ({ ways }) => {
  const type = Vec(ways - 1, Bool);
  return replacement(type, {
    initial: zero(type),
    victim(arrows) {
      let path = lit(UInt(0), 0);
      for (let level = 0; level < indexBits(ways); level++) path = cat(path, pack(at(levelOf(arrows, level), path)));
      return path;
    },
    touch: (arrows, way) => point(arrows, way, lit(Bool, false)),
    insert: (arrows, way, { atBottom }) => point(arrows, way, atBottom),
  });
});
