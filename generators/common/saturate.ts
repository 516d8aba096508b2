import { type Bool, lit, mux, pack, type SInt, type Type, typeOf, UInt, unpack, type Value } from "../../hdl/index.js";
import { requireOf } from "./options.js";

/** The result of arithmetic on `N`, which may be a register. */
type Result<N> = N extends SInt ? SInt : UInt;

/** The lowest and highest values of a number's type. */
function rangeOf({ kind, width }: { kind: string; width: number }): [bigint, bigint] {
  const count = 1n << BigInt(width);
  return kind === "sint" ? [-count / 2n, (count - 1n) / 2n] : [0n, count - 1n];
}

/** `value + 1`, unless it is `max` already: by default the highest that its bits hold. */
export function saturatingIncrement<N extends UInt | SInt>(
  value: N,
  max: number | bigint = rangeOf(typeOf(value))[1],
): Result<N> {
  return mux(value.eq(max), value, value.add(1) as N) as Result<N>;
}

/** `value - 1`, unless it is `min` already: by default the lowest that its bits hold. */
export function saturatingDecrement<N extends UInt | SInt>(
  value: N,
  min: number | bigint = rangeOf(typeOf(value))[0],
): Result<N> {
  return mux(value.eq(min), value, value.sub(1) as N) as Result<N>;
}

/** One step up or down, stopping at the ends of the value's range: the next state of a confidence counter. */
export function saturatingStep<N extends UInt | SInt>(value: N, up: Bool): Result<N> {
  return mux(up, saturatingIncrement(value), saturatingDecrement(value));
}

/** The value of `type` that is nearest to `value`. Either may be signed. */
export function saturate<T extends Type>(value: UInt | SInt, type: T): Value<T> {
  const wayOut = 'Use value.asFixed(0).convert(type, { overflow: "saturate" }).';
  requireOf("saturate", !("fractionBits" in type), `type must be an integer, but it is fixed-point. ${wayOut}`);
  const [lowest, highest] = rangeOf(type);
  const [least, most] = rangeOf(typeOf(value));
  let nearest = pack(value.width < type.width ? value.extend(type.width) : value.truncate(type.width));
  const bitsFor = (limit: bigint): UInt => lit(UInt(type.width), BigInt.asUintN(type.width, limit));
  if (most > highest) nearest = mux(value.gt(highest), bitsFor(highest), nearest);
  if (least < lowest) nearest = mux(value.lt(lowest), bitsFor(lowest), nearest);
  return unpack(type, nearest);
}

/** `a + b`, or the nearest value that `a`'s bits hold. */
export function saturatingAdd<N extends UInt | SInt>(a: N, b: Result<N> | number): Result<N> {
  return saturate((a as UInt).addWide(b as UInt), a.type) as Result<N>;
}

/** `a - b`, or the nearest value that `a`'s bits hold. */
export function saturatingSub<N extends UInt | SInt>(a: N, b: Result<N> | number): Result<N> {
  return saturate((a as UInt).subWide(b as UInt), a.type) as Result<N>;
}
