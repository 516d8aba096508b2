/** Works out what happens inside one instant (see `NetDomain`) from the values before it, and only as far as it is asked. */
import { type FlatNetlist, type NetWritePort, type NodeId, type SignalId, stateOf } from "../../hdl/backend.js";
import { type Known, nodeValues, type State } from "../history/evaluate.js";
import { triggersOf } from "./cones.js";

/** The design on the eve of an instant. */
interface Eve extends State {
  /** The level that the instant gives a source clock, if it moves it. */
  moved(signal: SignalId): Known;
}

/** A loop of latches or of clocks has no depth, so it is followed for this many rounds more than it has triggers. */
const spareRounds = 40;
const depths = new WeakMap<FlatNetlist, Map<NodeId, number>>();

/** The last round in which a node can change. */
export function lastRoundOf(flat: FlatNetlist, node: NodeId): number {
  const known = depths.get(flat) ?? new Map<NodeId, number>();
  depths.set(flat, known);
  let depth = known.get(node);
  if (depth !== undefined) return depth;
  depth = -1;
  const triggers = new Set<NodeId>();
  for (let layer = [node]; layer.length > 0 && depth < triggers.size + spareRounds; depth++) {
    layer = triggersOf(flat, layer);
    for (const trigger of layer) triggers.add(trigger);
  }
  known.set(node, depth);
  return depth;
}

/** Round 0 has the source clocks moved, and all state as it was. Round -1 is the eve. */
export class Rounds {
  private readonly rounds: ((node: NodeId) => Known)[] = [];

  constructor(
    private readonly flat: FlatNetlist,
    private readonly eve: Eve,
  ) {}

  node(node: NodeId, round: number): Known {
    this.rounds[round + 1] ??= nodeValues(this.flat.nodes, {
      signal: (signal) => this.source(signal, round),
      word: (memory, address) => this.word(memory, address, round),
    });
    return this.rounds[round + 1](node);
  }

  signal(signal: SignalId, round: number): Known {
    const { driver } = this.flat.signals[signal];
    return driver === undefined ? this.source(signal, round) : this.node(driver, round);
  }

  word(memory: number, address: bigint, round: number): Known {
    for (let earlier = 0; earlier < round; earlier++) {
      if (this.flat.memories[memory].writes.some((port) => this.mayWrite(port, address, earlier))) return undefined;
    }
    return this.eve.word(memory, address);
  }

  /** The rounds in which a clock rises, or nothing if that is not known. */
  risesOf(clock: NodeId): number[] | undefined {
    const found: number[] = [];
    for (let round = 0, last = lastRoundOf(this.flat, clock); round <= last; round++) {
      const rises = this.rises(clock, round);
      if (rises === undefined) return undefined;
      if (rises) found.push(round);
    }
    return found;
  }

  private mayWrite({ domain, enable, address }: NetWritePort, at: bigint, round: number): boolean {
    if (this.rises(this.flat.domains[domain].clock, round) === false) return false;
    return this.node(enable, round) !== 0n && (this.node(address, round) ?? at) === at;
  }

  private rises(clock: NodeId, round: number): boolean | undefined {
    const [before, level] = [this.node(clock, round - 1), this.node(clock, round)];
    if (before === 1n || level === 0n) return false;
    return before === undefined || level === undefined ? undefined : true;
  }

  /** An input, a source clock or state. */
  private source(signal: SignalId, round: number): Known {
    const state = round > 0 ? stateOf(this.flat, signal) : undefined;
    if (!state) return (round >= 0 ? this.eve.moved(signal) : undefined) ?? this.eve.signal(signal);
    const { domain, register } = state;
    const last = round - 1;
    const isReset = (): boolean | undefined => {
      if (domain.reset === undefined || register?.init === undefined) return false;
      const level = this.node(domain.reset, last);
      return level === undefined ? undefined : (level === 0n) === domain.activeLow;
    };
    const isHeld = domain.resetKind === "async" && isReset();
    if (isHeld !== false) return isHeld ? register?.init : undefined;
    const acts = domain.transparent ? isHigh(this.node(domain.clock, last)) : this.rises(domain.clock, last);
    if (acts === false) return this.source(signal, last);
    if (acts === undefined || !register) return undefined;
    const takesInit = isReset();
    return takesInit === undefined ? undefined : takesInit ? register.init : this.node(register.next, last);
  }
}

function isHigh(level: Known): boolean | undefined {
  return level === undefined ? undefined : level === 1n;
}
