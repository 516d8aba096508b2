import { type Bool, mux, reg, UInt, when } from "../../../hdl/index.js";
import type { WindowSettings } from "./settings.js";

/** How far one area's image has been loaded, judged against the anchor row. */
export interface Fill {
  /** Where its next pixel goes. */
  readonly address: UInt;
  /** The whole image is in, or the area is off. */
  readonly complete: Bool;
  /** Every row that the anchor row reaches is in. */
  readonly readable: Bool;
  /** The next pixel replaces no row that is still needed. */
  readonly writable: Bool;
}

export function trackFill(
  { width, height }: WindowSettings["grid"],
  { enable, offset, rows, up, down }: WindowSettings["areas"][number],
  { start, takes, anchorY }: { start: Bool; takes: Bool; anchorY: UInt },
): Fill {
  const Coordinate = UInt(width.width);
  const [column, slot, filled] = [reg(Coordinate), reg(Coordinate), reg(Coordinate)];
  const address = reg(offset.type);
  const endsRow = column.eq(width);
  const endsLap = endsRow.and(slot.eq(rows));
  when(start.or(takes), () => {
    column.set(mux(start.or(endsRow), 1, column.add(1)));
    address.set(mux(start.or(endsLap), offset, address.add(1)));
    when(start.or(endsRow), () => {
      slot.set(mux(start.or(endsLap), 1, slot.add(1)));
      filled.set(mux(start, 0, filled.add(1)));
    });
  });
  const complete = enable.not().or(filled.eq(height));
  return {
    address,
    complete,
    readable: complete.or(filled.gt(anchorY.addWide(down))),
    writable: filled.lt(rows).or(filled.addWide(up).lt(anchorY.addWide(rows))),
  };
}
