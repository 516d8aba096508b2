/** Finds the signals that one `when` or `match` drives. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import type { Pattern } from "./patterns.js";

/** A value that statements built. Those with the same `declaration` are kept together too. */
export interface Built {
  readonly value: NodeId;
  readonly declaration?: object;
}

/** A number for each value, which is the same for two that test one thing in their outermost statements. */
export function familiesOf(
  nodes: readonly NetNode[],
  patterns: ReadonlyMap<NodeId, Pattern>,
  all: readonly Built[],
): number[] {
  const parents = all.map((_, index) => index);
  const familyOf = (index: number): number => {
    let root = index;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  };
  const owners = new Map<unknown, number>();
  /** Whether another had `key` already. */
  const share = (key: unknown, index: number): boolean => {
    const owner = owners.get(key);
    if (owner === undefined) owners.set(key, index);
    else parents[familyOf(index)] = familyOf(owner);
    return owner !== undefined;
  };
  for (const [index, { value, declaration }] of all.entries()) {
    if (declaration) share(declaration, index);
    if (!nodes[value].statement) share("unconditional", index);
    for (let id: NodeId | undefined = value; id !== undefined && nodes[id].statement && !share(id, index); ) {
      const { op, args, statement }: NetNode = nodes[id];
      const pattern = patterns.get(args[0]);
      if (pattern) share(`select${pattern.subject}`, index);
      // Many arms in a row that leave the value alone are one test, of whether any of them is taken.
      const skipsArms = op === "mux" && args[1] === statement?.prior;
      for (let test = args[0]; !share(op + test, index) && skipsArms && nodes[test].op === "or"; )
        test = nodes[test].args[0];
      id = statement?.prior;
    }
  }
  return all.map((_, index) => familyOf(index));
}
