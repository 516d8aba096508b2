import { lit, mux, type SInt, UInt } from "../../hdl/index.js";

/** `width` bits of a value from bit `low` up, with zeros where the value has none. Unlike a slice, it may be empty. */
export function field(value: UInt, low: number, width: number): UInt {
  const present = Math.min(width, value.width - low);
  return present <= 0 ? lit(UInt(width), 0) : value.slice(low + present - 1, low).extend(width);
}

/** The bits of a value from bit `low` up, which may be none. */
export function bitsFrom(value: UInt, low: number): UInt {
  return field(value, low, Math.max(0, value.width - low));
}

/** A signed number without its sign. */
export const magnitude = (value: SInt): UInt => mux(value.lt(0), value.neg(), value).asUInt();
