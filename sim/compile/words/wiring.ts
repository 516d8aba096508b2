/** Moving bits about within limbs and between them. */
import { limbCount } from "../layout.js";
import type { Graph } from "./graph.js";
import { join, type Piece } from "./join.js";
import { type Limbs, sizeOf, type Word } from "./word.js";

/** A value of `width` bits whose limbs `make` gives, from each one's index and number of bits. */
export function eachLimb(width: number, make: (index: number, bits: number) => Word): Word[] {
  const limbs: Word[] = [];
  for (let index = 0; index < limbCount(width); index++) limbs.push(make(index, Math.min(64, width - 64 * index)));
  return limbs;
}

export function constantLimbs(graph: Graph, width: number, value: bigint): Limbs {
  return eachLimb(width, (index) => graph.constant(width > 32, value >> BigInt(64 * index)));
}

/** The value that lies in a slot. */
export function stateLimbs(graph: Graph, address: number, width: number): Limbs {
  return eachLimb(width, (index, bits) => graph.state(address + 8 * index, bits, width > 32));
}

/** Up to 64 bits of a value, from `low` up. Bits beyond its end are 0. */
export function field(graph: Graph, limbs: Limbs, low: number, bits: number, long: boolean): Word {
  const [index, shift] = [low >> 6, low & 63];
  if (index >= limbs.length) return graph.constant(long, 0);
  let word = graph.binary("shr", limbs[index], shift);
  if (shift + bits > 64 && index + 1 < limbs.length) {
    word = graph.binary("or", word, graph.binary("shl", limbs[index + 1], 64 - shift));
  }
  return graph.mask(graph.convert(word, long), bits);
}

/** `width` bits from `low` up; this also extends with zeros. */
export function slice(graph: Graph, limbs: Limbs, low: number, width: number): Limbs {
  return eachLimb(width, (index, bits) => field(graph, limbs, low + 64 * index, bits, width > 32));
}

/** The parts side by side, lowest first. */
export function concatenate(graph: Graph, parts: readonly Limbs[], widths: readonly number[]): Limbs {
  const width = widths.reduce((sum, each) => sum + each, 0);
  const pieces: Piece[][] = Array.from({ length: limbCount(width) }, () => []);
  let position = 0;
  parts.forEach((part, index) => {
    for (let taken = 0; taken < widths[index]; ) {
      const bits = Math.min(widths[index] - taken, 64 - (position & 63));
      pieces[position >> 6].push({ word: field(graph, part, taken, bits, bits > 32), position: position & 63 });
      taken += bits;
      position += bits;
    }
  });
  return pieces.map((limb) => join(graph, limb, width > 32));
}

/** A word of `bits` bits with its sign copied into all the bits above. */
export function spreadSign(graph: Graph, word: Word, bits: number): Word {
  if (bits === 1) return graph.binary("sub", graph.constant(word.long, 0), word);
  const spare = sizeOf(word) - bits;
  return graph.binary("shrSigned", graph.binary("shl", word, spare), spare);
}

export function signExtend(graph: Graph, limbs: Limbs, from: number, width: number): Limbs {
  const last = limbs.length - 1;
  const top = spreadSign(graph, graph.convert(limbs[last], width > 32), from - 64 * last);
  return eachLimb(width, (index, bits) => {
    if (index < last) return limbs[index];
    return graph.mask(index === last ? top : graph.binary("shrSigned", top, 63), bits);
  });
}

export function muxLimbs(graph: Graph, condition: Word, high: Limbs, low: Limbs): Limbs {
  return high.map((limb, index) => graph.mux(condition, limb, low[index]));
}
