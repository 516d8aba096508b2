import type { FlatNetlist } from "../hdl/backend.js";
import type { NamedSignal } from "./hierarchy.js";
import { Leaf, shapeOf, spellPath, type Tree } from "./leaf.js";
import type { Signals } from "./signals.js";

/** Handles for the leaves found at `name`, in the shape of their struct or vector. */
export function innerHandles(
  name: string,
  found: readonly NamedSignal[],
  flat: FlatNetlist,
  signals: Signals,
  ports: readonly Leaf[],
): Tree<Leaf> {
  const root: Record<string, unknown> = {};
  for (const { signal, path } of found) {
    const { role } = flat.signals[signal];
    const shape = shapeOf(flat.signals[signal]);
    const use = role === "register" || role === "readData" ? "state" : "wire";
    let parent = root;
    let key: string | number = "tree";
    for (const part of path) {
      parent[key] ??= typeof part === "number" ? [] : {};
      parent = parent[key] as Record<string, unknown>;
      key = part;
    }
    parent[key] =
      ports.find((port) => port.signal === signal) ?? new Leaf(signals, spellPath([name, ...path]), shape, use, signal);
  }
  return root.tree as Tree<Leaf>;
}
