import type { FlatNetlist, NodeId, SignalId } from "./netlist.js";

/** More logic to follow from an input or some state. */
export type Onward = (signal: SignalId) => readonly NodeId[];

/** These nodes and all that they are made from, the nearest first. It stops once it has more than `most`. */
export function coneOf(
  { nodes }: FlatNetlist,
  roots: Iterable<NodeId>,
  onward?: Onward,
  most: number = Number.POSITIVE_INFINITY,
): Set<NodeId> {
  const cone = new Set(roots);
  for (const id of cone) {
    if (cone.size > most) break;
    const { args, signal } = nodes[id];
    for (const next of signal !== undefined && onward ? onward(signal) : args) cone.add(next);
  }
  return cone;
}
