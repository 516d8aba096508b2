import { Bool, InputError, lit, mux, type SInt, type UInt } from "../../hdl/index.js";

/** Combines neighbours in a balanced tree, so that the logic is log2(n) levels deep. Order is kept. */
export function reduceTree<Item>(items: readonly Item[], combine: (left: Item, right: Item) => Item): Item {
  if (items.length === 0) throw new InputError("reduceTree needs at least one item, but the list is empty.");
  if (items.length === 1) return items[0];
  const half = Math.ceil(items.length / 2);
  return combine(reduceTree(items.slice(0, half), combine), reduceTree(items.slice(half), combine));
}

/** Whether any condition holds; false for none. */
export function anyOf(conditions: readonly Bool[]): Bool {
  return conditions.length === 0 ? lit(Bool, false) : reduceTree(conditions, (left, right) => left.or(right));
}

/** Whether every condition holds; true for none. */
export function allOf(conditions: readonly Bool[]): Bool {
  return conditions.length === 0 ? lit(Bool, true) : reduceTree(conditions, (left, right) => left.and(right));
}

/** The sum, one bit wider for each level of the tree, so that it never wraps. */
export function sumOf(values: readonly UInt[]): UInt;
export function sumOf(values: readonly SInt[]): SInt;
export function sumOf(values: readonly (UInt | SInt)[]): UInt | SInt {
  return reduceTree(values as readonly UInt[], (left, right) => left.addWide(right));
}

/** The item that no other beats, such as the `{ index, age }` with the highest age. The earlier item wins a tie. */
export function pickBest<Item extends object>(
  items: readonly Item[],
  isBeaten: (earlier: Item, later: Item) => Bool,
): Item {
  return reduceTree(items, (earlier, later) => mux(isBeaten(earlier, later), later, earlier));
}

interface Comparable<N> {
  lt(other: N): Bool;
}

/** The smaller of two numbers. */
export function minOf<N extends Comparable<N>>(a: N, b: N): N {
  return mux(b.lt(a), b, a);
}

/** The larger of two numbers. */
export function maxOf<N extends Comparable<N>>(a: N, b: N): N {
  return mux(a.lt(b), b, a);
}
