/** What logic reads, and what that state is clocked by. */
import { coneOf, type FlatNetlist, type NodeId, type Onward, type SignalId, stateOf } from "../../hdl/backend.js";

/** The inputs and state that some logic reads. `onward` gives more logic to follow from each of them. */
export function readBy(flat: FlatNetlist, roots: Iterable<NodeId>, onward?: Onward): SignalId[] {
  return [...coneOf(flat, roots, onward)].flatMap((id) => flat.nodes[id].signal ?? []);
}

/** The logic that can change, in the middle of an instant, the state and the memories that some logic reads. */
export function triggersOf(flat: FlatNetlist, roots: Iterable<NodeId>): NodeId[] {
  return [...coneOf(flat, roots)].flatMap((id) => {
    const { signal, memory } = flat.nodes[id];
    if (memory !== undefined) return flat.memories[memory].writes.map(({ domain }) => flat.domains[domain].clock);
    return signal === undefined ? [] : triggersOfState(flat, signal);
  });
}

/** The inputs and state whose changes can reach a node within one instant. */
export function moversOf(flat: FlatNetlist, node: NodeId): SignalId[] {
  const reached = new Set([node]);
  for (let layer = [node]; layer.length > 0; ) {
    layer = triggersOf(flat, layer).filter((trigger) => !reached.has(trigger));
    for (const trigger of layer) reached.add(trigger);
  }
  return readBy(flat, reached);
}

function triggersOfState(flat: FlatNetlist, signal: SignalId): NodeId[] {
  const { domain, register } = stateOf(flat, signal) ?? {};
  if (!domain) return [];
  if (domain.transparent && register) return [domain.clock, register.next];
  return domain.resetKind === "async" && domain.reset !== undefined ? [domain.clock, domain.reset] : [domain.clock];
}

/** The inputs and state that have a say in a clock, at once or in some later cycle. */
export function controlsOf(flat: FlatNetlist, clock: NodeId): SignalId[] {
  return readBy(flat, [clock], (signal) => {
    const register = stateOf(flat, signal)?.register;
    return [...triggersOfState(flat, signal), ...(register ? [register.next] : [])];
  });
}

/** The signals on which a pulse can act although no source clock moves: those behind a clock or a latch. */
export function pulseSensitive(flat: FlatNetlist): Set<SignalId> {
  const latches = flat.registers.filter(({ domain }) => flat.domains[domain].transparent);
  return new Set(readBy(flat, [...flat.domains.map(({ clock }) => clock), ...latches.map(({ next }) => next)]));
}

/** Whether an input reaches a clock with no latch or flip-flop to time it, so that pokes alone can make its edges. */
export function isPokedClock(flat: FlatNetlist, clock: NodeId): boolean {
  const clockOf = (signal: SignalId): NodeId[] => {
    const domain = stateOf(flat, signal)?.domain;
    return domain ? [domain.clock] : [];
  };
  return readBy(flat, [clock], clockOf).some(
    (signal) => flat.signals[signal].kind !== "clock" && !stateOf(flat, signal),
  );
}
