/**
 * Verilog applies an asynchronous reset only at its edge or a clock's, so a poke would outlast one that is held. To
 * prevent that, the harness must see each such reset.
 */
import type { NetDomain, Netlist, NetSignal, SignalId } from "../../hdl/backend.js";

/** The netlist with a wire for each asynchronous reset, numbered after all else, and those wires by flat domain. */
export function withResetWires({ modules, flat }: Netlist): { netlist: Netlist; wires: Map<number, SignalId> } {
  const wireOf = ({ reset, resetKind }: NetDomain): NetSignal[] =>
    reset !== undefined && resetKind === "async"
      ? [{ name: "async_reset", role: "wire", kind: "bool", width: 1, driver: reset }]
      : [];
  const wires = new Map<number, SignalId>();
  const signals = [...flat.signals];
  let domain = 0;
  for (const [scope, { module }] of flat.scopes.entries()) {
    for (const end = domain + modules[module].domains.length; domain < end; domain++) {
      for (const wire of wireOf(flat.domains[domain])) wires.set(domain, signals.push({ ...wire, scope }) - 1);
    }
  }
  const grown = modules.map((module) => {
    const added = module.domains.flatMap(wireOf);
    return added.length > 0 ? { ...module, signals: [...module.signals, ...added] } : module;
  });
  return { netlist: { modules: grown, flat: { ...flat, signals } }, wires };
}
