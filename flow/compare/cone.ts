import { coneOf, type FlatNetlist, type NetRegister, type NodeId, type SignalId } from "../../hdl/backend.js";

/** The nodes that can change an output, now or through any state. */
export function liveNodes({ ports, signals, nodes, registers, memories, domains }: FlatNetlist): Set<NodeId> {
  const registerOf = new Map<SignalId | undefined, NetRegister>(registers.map((each) => [each.signal, each]));
  const controlsOf = (domain: number): NodeId[] => [domains[domain].clock, domains[domain].reset ?? []].flat();
  const live = new Set(ports.flatMap(({ signal }) => signals[signal].driver ?? []));
  for (const node of live) {
    const { args, signal, memory = -1 } = nodes[node];
    const register = registerOf.get(signal);
    const taken = register ? [register.next, ...controlsOf(register.domain)] : [];
    const written = (memories[memory]?.writes ?? []).flatMap(({ domain, enable, address, data, mask = [] }) => [
      ...[enable, address, data],
      ...mask,
      ...controlsOf(domain),
    ]);
    for (const each of [...args, ...taken, ...written]) live.add(each);
  }
  return live;
}

/** Whether logic makes some asynchronous reset of several signals, which may change in turn within one instant. */
export function hasJoinedReset(flat: FlatNetlist): boolean {
  const resets = new Set(flat.domains.flatMap(({ reset, resetKind }) => (resetKind === "async" ? (reset ?? []) : [])));
  return [...resets].some(
    (reset) => [...coneOf(flat, [reset])].filter((node) => flat.nodes[node].op === "signal").length > 1,
  );
}
