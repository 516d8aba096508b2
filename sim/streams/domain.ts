/** Which clock and which resets a stream belongs to, as the state behind its handshake shows. */
import type { FlatNetlist, NetDomain, NetRegister, NodeId, SignalId } from "../../hdl/backend.js";
import type { Clocks } from "../clocks.js";
import { resetInputs } from "../power-up.js";

export interface StreamDomain {
  readonly mask: number;
  /** The reset inputs, each with the level that asserts it. */
  readonly resets: ReadonlyMap<SignalId, 0 | 1>;
}

/** `handshake` is the design's side of it. Unless `mask` names the clock, it is the one behind that, or the main one. */
export function domainOf(
  flat: FlatNetlist,
  clocks: Clocks,
  handshake: readonly SignalId[],
  mask: number | undefined,
): StreamDomain {
  const registers = new Map(flat.registers.map((register) => [register.signal, register]));
  const maskOf = ({ clock }: NetDomain): number => clocks.maskOfInput(flat.nodes[clock].signal);
  const behind = handshake
    .flatMap((signal) =>
      flat.signals[signal].driver === undefined ? signal : readBy(flat, flat.signals[signal].driver),
    )
    .flatMap((signal) => registers.get(signal) ?? [])
    .map(({ domain }) => flat.domains[domain]);
  const masks = new Set(behind.map(maskOf));
  const chosen = mask ?? (masks.size === 1 ? [...masks][0] : 1);
  const isOwn = (domain: NetDomain): boolean => maskOf(domain) === chosen;
  const domains = behind.some(isOwn) ? behind.filter(isOwn) : flat.domains.filter(isOwn);
  const sources = resetSources(flat, registers, new Set(domains));
  return { mask: chosen, resets: new Map([...resetInputs(flat)].filter(([signal]) => sources.has(signal))) };
}

/** The signals that reset these domains, also from behind the flip-flops that synchronise a reset. */
function resetSources(
  flat: FlatNetlist,
  registers: ReadonlyMap<SignalId, NetRegister>,
  domains: ReadonlySet<NetDomain>,
): Set<SignalId> {
  const roots = new Set([...domains].map(({ reset }) => reset));
  const sources = new Set<SignalId>();
  for (const root of roots) {
    for (const signal of readBy(flat, root)) {
      sources.add(signal);
      const register = registers.get(signal);
      if (register) roots.add(flat.domains[register.domain].reset);
      if (register?.synchronizer) roots.add(register.next);
    }
  }
  return sources;
}

/** The inputs and state that a node's logic reads. */
function readBy({ nodes }: FlatNetlist, root: NodeId | undefined): SignalId[] {
  const reached = new Set(root === undefined ? [] : [root]);
  for (const id of reached) for (const argument of nodes[id].args) reached.add(argument);
  return [...reached].flatMap((id) => nodes[id].signal ?? []);
}
