/** The forms of a design that a proof looks at. */
import type { FlatNetlist, NetCheck, Netlist, NetModule, NetNode, NodeId } from "../../hdl/backend.js";
import { resetInputs } from "../../sim/power-up.js";

/** The design as the simulator runs it, if it has black boxes and can run at all: each box is its model. */
export function withModels({ modules, flat }: Netlist): Netlist | undefined {
  const boxes = modules.flatMap(({ blackBox }) => blackBox ?? []);
  if (boxes.length === 0 || boxes.some(({ hasModel }) => !hasModel)) return undefined;
  return { flat, modules: modules.map((module) => ({ ...module, blackBox: undefined })) };
}

/**
 * An assumption is off in reset, so inputs that make a reset could keep any assumption by holding it. This also
 * assumes that such a reset is released.
 */
export function withResetsReleased({ modules, flat }: Netlist): Netlist {
  const wanted = new Map<NetCheck, boolean>();
  const counts = new Uint32Array(flat.scopes.length);
  for (const { kind, domain, scope = 0 } of flat.checks) {
    // The checks of one scope are its module's, in the same order.
    const own = modules[flat.scopes[scope].module].checks[counts[scope]++];
    const { reset } = flat.domains[domain];
    if (kind !== "assume" || wanted.get(own) === false) continue;
    wanted.set(own, reset !== undefined && isMadeOfInputs(flat, reset));
  }
  return {
    flat,
    modules: modules.map((module) =>
      release(
        module,
        module.checks.filter((check) => wanted.get(check)),
      ),
    ),
  };
}

function isMadeOfInputs(flat: FlatNetlist, reset: NodeId): boolean {
  const cone = new Set([reset]);
  for (const id of cone) for (const argument of flat.nodes[id].args) cone.add(argument);
  const nodes = [...cone].map((id) => flat.nodes[id]);
  const signals = nodes.flatMap(({ signal }) => signal ?? []);
  if (nodes.some(({ op }) => op === "memoryRead") || signals.some((id) => flat.signals[id].role !== "input"))
    return false;
  const resets = resetInputs(flat);
  return signals.some((id) => !resets.has(id));
}

function release(module: NetModule, assumptions: readonly NetCheck[]): NetModule {
  const nodes: NetNode[] = [...module.nodes];
  const added = assumptions.flatMap((check): NetCheck[] => {
    const { reset, activeLow } = module.domains[check.domain];
    if (reset === undefined) return [];
    const enable = nodes.push({ op: "constant", width: 1, value: 1n, args: [] }) - 1;
    const condition = activeLow ? reset : nodes.push({ op: "not", width: 1, args: [reset] }) - 1;
    return [{ ...check, enable, condition }];
  });
  return { ...module, nodes, checks: [...module.checks, ...added] };
}
