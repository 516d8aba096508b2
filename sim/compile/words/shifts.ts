/** Shifts by an amount that is a signal. */
import { atMost, isBelow } from "./arithmetic.js";
import type { Graph } from "./graph.js";
import { eachLimb, spreadSign } from "./wiring.js";
import { type Limbs, sizeOf, type Word } from "./word.js";

type Shift = "shl" | "shr" | "shrSigned";

function shiftWord(graph: Graph, op: Shift, word: Word, amount: Limbs, width: number): Word {
  if (op === "shrSigned") {
    const distance = graph.convert(atMost(graph, amount, sizeOf(word) - 1), word.long);
    return graph.mask(graph.binary(op, spreadSign(graph, word, width), distance), width);
  }
  const shifted = graph.mask(graph.binary(op, word, graph.convert(amount[0], word.long)), width);
  return graph.mux(isBelow(graph, amount, sizeOf(word)), shifted, graph.constant(word.long, 0));
}

/** Lays the limbs out beside their filling, picks whole limbs by address, and shifts by what remains. */
function shiftLimbs(graph: Graph, op: Shift, limbs: Limbs, amount: Limbs, width: number): Limbs {
  const last = limbs.length - 1;
  const distance = atMost(graph, amount, 64 * limbs.length);
  const mostLimbs = Math.min(limbs.length, (2 ** distance.bits - 1) >>> 6);
  const top = op === "shrSigned" ? spreadSign(graph, limbs[last], width - 64 * last) : limbs[last];
  const filler = op === "shrSigned" ? graph.binary("shrSigned", top, 63) : graph.constant(true, 0);
  const filling: Word[] = new Array(mostLimbs + 1).fill(filler);
  const buffer = graph.buffer(op === "shl" ? [...filling, ...limbs] : [...limbs.slice(0, last), top, ...filling]);

  const whole = graph.binary("shr", distance, 6);
  const first = op === "shl" ? graph.binary("sub", graph.constant(false, mostLimbs), whole) : whole;
  const address = graph.binary("add", buffer, graph.binary("shl", first, 3));
  const at = (index: number): Word => graph.load(address, buffer.offset + 8 * index, 8, 64);
  const near = graph.convert(graph.mask(distance, 6), true);
  const far = graph.binary("xor", near, 63);
  const [toward, back] = op === "shl" ? (["shl", "shr"] as const) : (["shr", "shl"] as const);
  return eachLimb(width, (index, bits) => {
    const [own, neighbour] = op === "shl" ? [at(index + 1), at(index)] : [at(index), at(index + 1)];
    const carried = graph.binary(back, graph.binary(back, neighbour, 1), far);
    return graph.mask(graph.binary("or", graph.binary(toward, own, near), carried), bits);
  });
}

export function shift(graph: Graph, op: Shift, limbs: Limbs, amount: Limbs, width: number): Limbs {
  if (limbs.length > 1) return shiftLimbs(graph, op, limbs, amount, width);
  return [shiftWord(graph, op, limbs[0], amount, width)];
}
