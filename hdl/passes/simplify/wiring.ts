/** Rules for the operators that only move bits about. */
import type { NetNode, NodeId } from "../../netlist/netlist.js";
import { narrow } from "../../netlist/operators.js";
import type { NodePool, Rule } from "./pool.js";

/** Copying longer lists of parts from one concatenation to the next would take quadratic time. */
const mostPartsCopied = 16;
const partLows = new WeakMap<NetNode, readonly number[]>();

/** The position of each part's lowest bit. Falls from first to last. */
function lowsOf(pool: NodePool, concatenation: NetNode): readonly number[] {
  let lows = partLows.get(concatenation);
  if (!lows) {
    let low = concatenation.width;
    lows = concatenation.args.map((part) => {
      low -= pool.widthOf(part);
      return low;
    });
    partLows.set(concatenation, lows);
  }
  return lows;
}

function partHolding(lows: readonly number[], bit: number): number {
  let [first, last] = [0, lows.length - 1];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (lows[middle] <= bit) last = middle;
    else first = middle + 1;
  }
  return first;
}

function sliceParts(pool: NodePool, whole: NetNode, low: number, width: number): NodeId | undefined {
  const lows = lowsOf(pool, whole);
  const [first, last] = [partHolding(lows, low + width - 1), partHolding(lows, low)];
  if (last - first >= mostPartsCopied) return undefined;
  const parts = whole.args.slice(first, last + 1).map((part, index) => {
    const base = lows[first + index];
    const from = Math.max(low, base);
    return pool.slice(part, from - base, Math.min(low + width, base + pool.widthOf(part)) - from);
  });
  return parts.length === 1 ? parts[0] : pool.add({ op: "concat", width, args: parts });
}

function sliceExtension(pool: NodePool, { op, args: [inner] }: NetNode, low: number, width: number): NodeId {
  const innerWidth = pool.widthOf(inner);
  if (op === "zeroExtend" && low >= innerWidth) return pool.constant(width, 0n);
  const from = Math.min(low, innerWidth - 1);
  const kept = Math.min(width, innerWidth - from);
  const bits = pool.slice(inner, from, kept);
  return kept === width ? bits : pool.make(op, width, bits);
}

export const slice: Rule = (pool, { args: [source], low = 0, width }) => {
  const whole = narrow(pool.nodes[source]);
  if (width === whole.width) return source;
  if (whole.op === "slice") return pool.slice(whole.args[0], low + whole.low, width);
  if (whole.op === "concat") return sliceParts(pool, whole, low, width);
  if (whole.op === "zeroExtend" || whole.op === "signExtend") return sliceExtension(pool, whole, low, width);
  return undefined;
};

/** One node for two neighbouring parts, where they are both constants or touching slices of one value. */
function joinParts(pool: NodePool, highId: NodeId, lowId: NodeId): NodeId | undefined {
  const [high, low] = [narrow(pool.nodes[highId]), narrow(pool.nodes[lowId])];
  const width = high.width + low.width;
  if (high.value !== undefined && low.value !== undefined) {
    return pool.constant(width, (high.value << BigInt(low.width)) | low.value);
  }
  const touching = high.op === "slice" && low.op === "slice" && high.low === low.low + low.width;
  return touching && high.args[0] === low.args[0] ? pool.slice(low.args[0], low.low, width) : undefined;
}

function partsOf(pool: NodePool, id: NodeId): readonly NodeId[] {
  const { op, args, width } = pool.nodes[id];
  if (op === "zeroExtend") return [pool.constant(width - pool.widthOf(args[0]), 0n), args[0]];
  return op === "concat" && args.length <= mostPartsCopied ? args : [id];
}

export const concat: Rule = (pool, { args, width }) => {
  const parts: NodeId[] = [];
  for (const part of args.flatMap((id) => partsOf(pool, id))) {
    const joined = parts.length > 0 ? joinParts(pool, parts[parts.length - 1], part) : undefined;
    if (joined === undefined) parts.push(part);
    else parts[parts.length - 1] = joined;
  }
  if (parts.length === 1) return parts[0];
  if (parts.length === 2 && pool.bitsOf(parts[0]) === 0n) return pool.widen(parts[1], width);
  const unchanged = parts.length === args.length && parts.every((part, index) => part === args[index]);
  return unchanged ? undefined : pool.add({ op: "concat", width, args: parts });
};

export const extension: Rule = (pool, { op, args: [source], width }) => {
  const inner = pool.nodes[source];
  return inner.op === op || inner.op === "zeroExtend" ? pool.make(inner.op, width, inner.args[0]) : undefined;
};

/** `id` moved up by `distance` bits within `width`. */
export function shiftUp(pool: NodePool, id: NodeId, distance: number, width: number): NodeId {
  if (distance >= width) return pool.constant(width, 0n);
  const kept = pool.slice(pool.widen(id, width), 0, width - distance);
  return distance === 0 ? kept : pool.make("concat", width, kept, pool.constant(distance, 0n));
}

export const shift: Rule = (pool, { op, args: [source, amount], width }) => {
  const bits = pool.bitsOf(amount);
  if (pool.bitsOf(source) === 0n || bits === 0n) return source;
  if (bits === undefined) {
    const narrow = pool.inside("zeroExtend", amount);
    return narrow === undefined ? undefined : pool.make(op, width, source, narrow);
  }
  const distance = bits < width ? Number(bits) : width;
  if (op === "shl") return shiftUp(pool, source, distance, width);
  if (op === "shr" && distance === width) return pool.constant(width, 0n);
  const low = Math.min(distance, width - 1);
  if (low === 0) return source;
  return pool.make(op === "shr" ? "zeroExtend" : "signExtend", width, pool.slice(source, low, width - low));
};
