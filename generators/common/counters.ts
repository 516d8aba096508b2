import { Bool, indexBits, lit, mux, reg, UInt, when } from "../../hdl/index.js";
import { requireLegal, wholeNumber } from "../../hdl/options.js";

const legalCount = wholeNumber(1, Number.MAX_SAFE_INTEGER);

/** `value + 1`, or 0 after `count - 1`. */
export function wrapIncrement(value: UInt, count: number): UInt {
  if (count === 1) return lit(UInt(value.width), 0);
  return count === 2 ** value.width ? value.add(1) : mux(value.eq(count - 1), 0, value.add(1));
}

/** Counts 0 to `count - 1` and round again, in cycles when `enable` is high. `last` marks `count - 1`; `clear` wins. */
export function wrappingCounter(
  count: number,
  { enable = lit(Bool, true), clear }: { enable?: Bool; clear?: Bool } = {},
): { value: UInt; last: Bool } {
  requireLegal("wrappingCounter: count", count, legalCount);
  const value = reg(UInt(indexBits(count)), { init: 0 });
  when(enable, () => value.set(wrapIncrement(value, count)));
  if (clear !== undefined) when(clear, () => value.set(0));
  return { value, last: value.eq(count - 1) };
}

/** Counts things that come (`up`) and go (`down`). The caller keeps it within 0 to `max`; `clear` wins. */
export function upDownCounter(max: number, { up, down, clear }: { up: Bool; down: Bool; clear?: Bool }): UInt {
  requireLegal("upDownCounter: max", max, legalCount);
  const type = UInt(indexBits(max + 1));
  const level = reg(type, { init: 0 });
  // Adding all ones subtracts one, so one adder serves both ways.
  when(up.xor(down), () => level.set(level.add(mux(down, lit(type, 2 ** level.width - 1), 1))));
  if (clear !== undefined) when(clear, () => level.set(0));
  return level;
}

/** Counts the cycles in which `enable` is high, and stops at the highest value of `width` bits. `clear` wins. */
export function eventCounter(width: number, { enable, clear }: { enable: Bool; clear?: Bool }): UInt {
  const events = reg(UInt(width), { init: 0 });
  when(enable.and(events.andR().not()), () => events.set(events.add(1)));
  if (clear !== undefined) when(clear, () => events.set(0));
  return events;
}
