/** Which clock and which resets a stream belongs to, as the state around its handshake shows. */
import {
  type FlatNetlist,
  followersOf,
  type NetDomain,
  type NodeId,
  type SignalId,
  stateOf,
  treeOf,
} from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import type { Clocks } from "../clocks/clocks.js";
import { readBy } from "../clocks/cones.js";
import type { ClockFinder, FollowedClocks } from "../clocks/followed.js";
import { resetInputs } from "../power-up.js";

interface StreamDomain {
  readonly mask: number;
  /** The reset inputs, each with the level that asserts it. */
  readonly resets: ReadonlyMap<SignalId, 0 | 1>;
  /** The domains of the state that takes part, by their numbers. */
  readonly domains: readonly number[];
}

interface DomainContext {
  readonly flat: FlatNetlist;
  readonly clocks: Clocks;
  readonly followed: FollowedClocks;
}

/** A stream's name, its `valid` and any `ready`, and its payload. */
interface StreamSignals {
  readonly name: string;
  readonly handshake: readonly SignalId[];
  readonly bits: readonly SignalId[];
}

/** Unless `mask` names the clock, it is the one around the handshake, or else around the bits, or else the main one. */
export function domainOf(context: DomainContext, stream: StreamSignals, mask: number | undefined): StreamDomain {
  const { flat, clocks, followed } = context;
  const near = domainsNear(context, stream);
  const chosen = mask ?? chooseClock(context, stream.name, near);
  const derived = followed.derivedOf(chosen)?.find(flat);
  const isOwn = (domain: number): boolean => {
    const { clock, transparent } = flat.domains[domain];
    return !transparent && (clock === derived || clocks.groupOf(flat.nodes[clock].signal)?.mask === chosen);
  };
  const domains = near.filter(isOwn);
  const sources = resetSources(flat, domains.length > 0 ? domains : [...flat.domains.keys()].filter(isOwn));
  return { mask: chosen, domains, resets: new Map([...resetInputs(flat)].filter(([signal]) => sources.has(signal))) };
}

function chooseClock(context: DomainContext, name: string, near: readonly number[]): number {
  const { flat, clocks, followed } = context;
  const [first, ...others] = new Map(near.map((domain) => [clockKey(context, domain), domain])).values();
  if (first === undefined || (others.length > 0 && clocks.hasOnlyInputs)) return 1;
  const nameOf = (domain: number): string => followed.nameOf(treeOf(flat).ofDomain(domain));
  if (others.length > 0) {
    throw new InputError(
      `The stream ${name} has state on several clocks: ${[first, ...others].map(nameOf).join(", ")}. ` +
        'Say which one moves its items, as in { clock: sim.signal("pll.clock") }.',
    );
  }
  const group = clocks.groupOf(flat.nodes[flat.domains[first].clock].signal);
  if (group || clocks.hasOnlyInputs) return group?.mask ?? 1;
  return followed.follow(nameOf(first), clockFinder(flat, first));
}

/** Variants number their domains in their own ways, but keep the numbers of signals and memories. */
function clockFinder(flat: FlatNetlist, domain: number): ClockFinder {
  const isIn = (each: { readonly domain: number }): boolean => each.domain === domain;
  const signal = flat.registers.find(isIn)?.signal ?? flat.memories.flatMap(({ reads }) => reads).find(isIn)?.data;
  if (signal !== undefined) return (variant) => stateOf(variant, signal)?.domain.clock as NodeId;
  const memory = flat.memories.findIndex(({ writes }) => writes.some(isIn));
  const port = flat.memories[memory].writes.findIndex(isIn);
  return ({ domains, memories }) => domains[memories[memory].writes[port].domain].clock;
}

/** The same for all domains that have their edges together. */
function clockKey({ flat, clocks }: DomainContext, domain: number): unknown {
  const { clock } = flat.domains[domain];
  return clocks.groupOf(flat.nodes[clock].signal) ?? clock;
}

/** Where all clocks are inputs, only the registers behind the handshake count: tests rely on the clock that this gives. */
function domainsNear(context: DomainContext, { handshake, bits }: StreamSignals): number[] {
  if (context.clocks.hasOnlyInputs) return domainsBehind(context, handshake);
  const near = domainsAround(context, handshake);
  return near.length > 0 ? near : domainsAround(context, bits);
}

/** A flag from another clock, such as `locked`, may hold up a handshake, but only its own clock's state takes an item. */
function domainsAround(context: DomainContext, signals: readonly SignalId[]): number[] {
  const [behind, after] = [domainsBehind(context, signals), domainsAfter(context.flat, signals)];
  const keysOf = (domains: readonly number[]): Set<unknown> =>
    new Set(domains.map((domain) => clockKey(context, domain)));
  const [before, later] = [keysOf(behind), keysOf(after)];
  const shared = new Set([...later].filter((key) => before.has(key)));
  const keys = shared.size > 0 ? shared : later.size > 0 ? later : before;
  return [...new Set([...behind, ...after])].filter((domain) => keys.has(clockKey(context, domain)));
}

/** Those of the state that the design's side of some signals comes from. */
function domainsBehind({ flat, clocks }: DomainContext, signals: readonly SignalId[]): number[] {
  const throughLatch = (signal: SignalId): NodeId[] => {
    const { domain, register } = stateOf(flat, signal) ?? {};
    return domain?.transparent && register ? [register.next] : [];
  };
  const drivers = signals.flatMap((signal) => flat.signals[signal].driver ?? []);
  const domains = new Set<NetDomain>();
  for (const signal of [...signals, ...readBy(flat, drivers, throughLatch)]) {
    const state = stateOf(flat, signal);
    if (state && !state.domain.transparent && (state.register || !clocks.hasOnlyInputs)) domains.add(state.domain);
  }
  return [...flat.domains.keys()].filter((domain) => domains.has(flat.domains[domain]));
}

/** Those of the registers and memory ports that the inputs among some signals lead to. */
function domainsAfter(flat: FlatNetlist, signals: readonly SignalId[]): number[] {
  const isInput = (signal: SignalId): boolean =>
    flat.signals[signal].role === "input" && flat.signals[signal].driver === undefined;
  const inputs = new Set<SignalId | undefined>(signals.filter(isInput));
  const follows = followersOf(flat, ({ signal }) => inputs.has(signal));
  const takers = [
    ...flat.registers.filter(({ next, domain }) => follows[next] && !flat.domains[domain].transparent),
    ...flat.memories.flatMap(({ reads }) => reads.filter(({ enable, address }) => follows[enable] || follows[address])),
    ...flat.memories.flatMap(({ writes }) => writes.filter(({ enable, data }) => follows[enable] || follows[data])),
  ];
  return takers.map(({ domain }) => domain);
}

/** The signals that reset these domains, also from behind the flip-flops that synchronise a reset. */
function resetSources(flat: FlatNetlist, domains: readonly number[]): Set<SignalId> {
  const resetOf = ({ reset }: NetDomain): NodeId[] => (reset === undefined ? [] : [reset]);
  const onward = (signal: SignalId): NodeId[] => {
    const { domain, register } = stateOf(flat, signal) ?? {};
    return domain && register ? [...resetOf(domain), ...(register.synchronizer ? [register.next] : [])] : [];
  };
  const resets = domains.flatMap((domain) => resetOf(flat.domains[domain]));
  return new Set(readBy(flat, resets, onward));
}
