/** The simplifier's identities, but for one that would take a statement out of its `when`. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import { rules } from "../passes/simplify/rules.js";

/** If `node` only chooses between 0 and 1: its condition, and the level of that which gives 1. */
export function flagTest(nodes: readonly NetNode[], { op, width, args }: NetNode): [NodeId, boolean] | undefined {
  if (op !== "mux" || width !== 1) return undefined;
  const [high, low] = [nodes[args[1]], nodes[args[2]]];
  const isPlain = [high, low].every(({ value, enumeration }) => value !== undefined && !enumeration);
  return isPlain && high.value !== low.value ? [args[0], high.value === 1n] : undefined;
}

export const rulesForText: typeof rules = {
  ...rules,
  mux: (pool, node) => (node.statement && flagTest(pool.nodes, node) ? undefined : rules.mux?.(pool, node)),
};
