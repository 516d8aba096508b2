/** Simplifying makes one node of equal ones, and keeps the first one's origin. That may be the one without a name. */
import type { NetModule, NetSignal } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";

/** The result of `passes`, in which a node has a named origin if any that were merged into it had. */
export function keepingNames(
  module: NetModule,
  names: ReadonlyMap<Origin | undefined, string>,
  passes: (module: NetModule) => NetModule,
): NetModule {
  // A wire follows each named node through the passes.
  const wires = module.nodes.flatMap(({ origin, width }, driver): NetSignal[] =>
    names.has(origin) ? [{ role: "wire", kind: "uint", width, driver }] : [],
  );
  const result = passes({ ...module, signals: [...module.signals, ...wires] });
  const nodes = [...result.nodes];
  for (const [position, { driver = 0 }] of wires.entries()) {
    const { op, origin } = module.nodes[driver];
    const id = result.signals[module.signals.length + position].driver ?? 0;
    // A node of another kind is only what the value came down to, and may mean something else to its other readers.
    if (nodes[id].op === op && op !== "not" && !names.has(nodes[id].origin)) nodes[id] = { ...nodes[id], origin };
  }
  return { ...result, nodes, signals: result.signals.slice(0, module.signals.length) };
}
