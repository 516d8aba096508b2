/** Payloads that were put together by hand, from plain objects and arrays. */
import { type Source, type Type, typeOf } from "../../hdl/index.js";

export type Parts = Readonly<Record<string, unknown>>;

export function hasParts(value: unknown): value is Parts {
  return Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype);
}

/** An array or an object like `shape`, with other parts. */
function mapParts(shape: Parts, part: (key: string) => unknown): unknown {
  const entries = Object.keys(shape).map((key) => [key, part(key)]);
  return Array.isArray(shape) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** A `Vec` has one type of element, so an array of several becomes a struct. */
function evened(value: unknown): unknown {
  if (!hasParts(value)) return value;
  const parts = mapParts(value, (key) => evened(value[key])) as object;
  if (!Array.isArray(parts)) return parts;
  const types = new Set(parts.map((part) => JSON.stringify(typeOf(part))));
  return types.size > 1 ? { ...parts } : parts;
}

function shapedLike(shape: unknown, value: unknown): unknown {
  return hasParts(shape) ? mapParts(shape, (key) => shapedLike(shape[key], (value as Parts)[key])) : value;
}

/** The type of a port that carries `payload` with every leaf as it is, and the ways in and out of that type. */
export function carrierFor<V>(payload: V): { type: Type; packed: Source<Type>; unpacked: (bits: unknown) => V } {
  const packed = evened(payload);
  return {
    type: typeOf(packed as object),
    packed: packed as Source<Type>,
    unpacked: (bits) => shapedLike(payload, bits) as V,
  };
}
