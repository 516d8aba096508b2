import { type Bool, mux, reg, UInt, when } from "../../../hdl/index.js";
import { allOf } from "../../common/reduce.js";
import type { WindowSettings } from "./settings.js";

/** The anchor that is being scanned. */
export interface Anchor {
  readonly x: UInt;
  readonly y: UInt;
  readonly startsRow: Bool;
  readonly endsRow: Bool;
  readonly endsGrid: Bool;
  /** For each area, the row of its circular buffer that holds row `y`, once `settled`. */
  readonly slots: readonly UInt[];
  readonly settled: Bool;
}

/** `value - modulus` if that is not negative. Repeating it finds a remainder without a divider. */
export function reduced(value: UInt, modulus: UInt): UInt {
  return mux(value.ge(modulus), value.sub(modulus), value);
}

/** Walks the grid along each row in turn, one anchor for each `advance`. */
export function walkAnchors({ grid, areas }: WindowSettings, start: Bool, advance: Bool): Anchor {
  const Coordinate = grid.width.type;
  const [x, y] = [reg(Coordinate), reg(Coordinate)];
  const [column, row] = [reg(Coordinate), reg(Coordinate)];
  const slots = areas.map(() => reg(UInt(Coordinate.width)));
  const endsRow = column.eq(grid.countX);

  // A step of more than `rows` takes further cycles, in which those rows are being loaded anyway.
  for (const [index, slot] of slots.entries()) {
    const stepped = slot.addWide(mux(advance.and(endsRow), grid.stepY, 0));
    slot.set(mux(start, grid.firstY, reduced(stepped, areas[index].rows).truncate(slot.width)));
  }
  when(advance, () => {
    x.set(x.add(grid.stepX));
    column.set(column.add(1));
  });
  when(start.or(advance.and(endsRow)), () => {
    x.set(grid.firstX);
    column.set(1);
    y.set(mux(start, grid.firstY, y.add(grid.stepY)));
    row.set(mux(start, 1, row.add(1)));
  });
  const settled = allOf(areas.map(({ enable, rows }, index) => enable.not().or(slots[index].lt(rows))));
  return { x, y, startsRow: column.eq(1), endsRow, endsGrid: endsRow.and(row.eq(grid.countY)), slots, settled };
}
