import type { FlatNetlist, NodeId } from "../../hdl/backend.js";

/** These nodes, and all that they are computed from. */
export function coneOf({ nodes }: FlatNetlist, roots: readonly NodeId[]): Set<NodeId> {
  const cone = new Set(roots);
  for (const node of cone) for (const arg of nodes[node].args) cone.add(arg);
  return cone;
}
