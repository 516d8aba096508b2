/** Where each clock of a design comes from, which clocks are related, and how fast they run. */
import type { FlatNetlist, NetGeneratedClock, NodeId, SignalId } from "../netlist/netlist.js";
import { forEachComponent } from "../passes/loops.js";
import { sourceOfBit } from "./bits.js";
import { stateOf } from "./state.js";

export interface ClockNet {
  readonly node: NodeId;
  /**
   * - `input`: a clock input of the top.
   * - `generated`: made by the model of a PLL or an oscillator. Its parent is its reference, if it has one.
   * - `inverted`, `gated`: logic on one other clock; `switched`: on several.
   * - `divided`: made from state alone. Its parents are the clocks of that state.
   * - `opaque`: any other, such as the output of a black box with no model, or logic on data inputs.
   */
  readonly kind: "input" | "generated" | "inverted" | "gated" | "switched" | "divided" | "opaque";
  readonly parents: readonly ClockNet[];
  /** The ports and wires that carry it, in the netlist's order. An inverse may have none. */
  readonly signals: readonly SignalId[];
  /** The same for all clocks that are related: the node of the one that the others are made from. */
  readonly family: NodeId;
  /** How fast it runs against its one parent, if that is known. A gate counts as open. */
  readonly ratio?: { readonly multiply: number; readonly divide: number };
  /** Its frequency: for a gate or a switch, the highest. */
  readonly mhz?: number;
  /** Set where `mhz` is only an upper bound, as no divisor was stated. */
  readonly isBound: boolean;
}

type Link = Pick<ClockNet, "kind" | "ratio"> & { readonly parents: readonly NodeId[] };

const same = { multiply: 1, divide: 1 };
const trees = new WeakMap<FlatNetlist, ClockTree>();

/** The tree at the frequencies that the design states. It is made once, when first asked for. */
export function treeOf(flat: FlatNetlist): ClockTree {
  const tree = trees.get(flat) ?? new ClockTree(flat);
  trees.set(flat, tree);
  return tree;
}

/** It needs the netlist as it was elaborated: `simplify` would merge the outputs of black boxes. */
export class ClockTree {
  /** Parents come first. The enables of latches are not clocks. */
  readonly clocks: ClockNet[] = [];
  private readonly byNode = new Map<NodeId | undefined, ClockNet>();
  private readonly bySignal = new Map<SignalId, ClockNet>();
  private readonly carriers = new Map<NodeId, SignalId[]>();
  private readonly generated: ReadonlyMap<SignalId | undefined, NetGeneratedClock>;
  /** The first clock that each bit of data was made into. */
  private readonly firstOfBit = new Map<string, NodeId>();

  /** `given` has frequencies in MHz, by any signal that carries the clock. They override all others. */
  constructor(
    private readonly flat: FlatNetlist,
    private readonly given: ReadonlyMap<SignalId, number> = new Map(),
  ) {
    this.generated = new Map(flat.generatedClocks?.map((clock) => [clock.signal, clock]));
    this.findCarriers();
    const nodes = [...this.carriers.keys()];
    const places = new Map(nodes.map((node, place) => [node, place]));
    const links = nodes.map((node) => this.linkOf(node));
    const sources = links.map(({ parents }) => parents.map((parent) => places.get(parent) as number));
    forEachComponent(sources, (members) => {
      const isRing = members.length > 1 || sources[members[0]].includes(members[0]);
      for (const place of members) this.add(nodes[place], isRing ? { kind: "opaque", parents: [] } : links[place]);
    });
  }

  /** Nothing for the domain of latches. */
  ofDomain(domain: number): ClockNet | undefined {
    const { clock, transparent } = this.flat.domains[domain];
    return transparent ? undefined : this.byNode.get(clock);
  }

  /** Nothing for a signal that is no clock, or an input that nothing reads. */
  ofSignal(signal: SignalId): ClockNet | undefined {
    return this.bySignal.get(signal);
  }

  /** The domain of the register, latch or read port that a node reads. */
  homeOf(node: NodeId): number | undefined {
    return stateOf(this.flat, this.flat.nodes[node].signal)?.home;
  }

  /** The clock of a register or a read port. Nothing for any other signal. */
  ofState(signal: SignalId | undefined): ClockNet | undefined {
    const state = stateOf(this.flat, signal);
    return state && this.ofDomain(state.home);
  }

  private findCarriers(): void {
    const { nodes, signals, domains, generatedClocks = [] } = this.flat;
    const carriersOf = (node: NodeId): SignalId[] => {
      const carriers = this.carriers.get(node) ?? [];
      this.carriers.set(node, carriers);
      return carriers;
    };
    for (const [node, { signal }] of nodes.entries()) {
      if (signal !== undefined && signals[signal].kind === "clock") carriersOf(node).push(signal);
    }
    for (const [signal, { kind, driver }] of signals.entries()) {
      if (kind === "clock" && driver !== undefined) carriersOf(driver).push(signal);
    }
    for (const { clock, transparent } of domains) if (!transparent) carriersOf(clock);
    for (const { reference } of generatedClocks) if (reference !== undefined) carriersOf(reference);
  }

  private linkOf(node: NodeId): Link {
    const { nodes, signals, domains } = this.flat;
    const { op, args, signal } = nodes[node];
    const generated = this.generated.get(signal);
    if (generated?.reference !== undefined) {
      const { reference, multiply, divide } = generated;
      return { kind: "generated", parents: [reference], ratio: { multiply, divide } };
    }
    if (generated) return { kind: "generated", parents: [] };
    if (signal !== undefined && signals[signal].kind === "clock") return { kind: "input", parents: [] };
    if (op === "not" && this.carriers.has(args[0])) return { kind: "inverted", parents: args, ratio: same };

    const cone = new Set([node]);
    const clocks = new Set<NodeId>();
    for (const id of cone) for (const arg of nodes[id].args) (this.carriers.has(arg) ? clocks : cone).add(arg);
    if (clocks.size === 1) return { kind: "gated", parents: [...clocks], ratio: same };
    if (clocks.size > 1) return { kind: "switched", parents: [...clocks] };

    const homes = [...cone].flatMap((id) => this.homeOf(id) ?? []).map((home) => domains[home]);
    if (homes.length === 0 || homes.some(({ transparent }) => transparent)) return { kind: "opaque", parents: [] };
    const divide = this.carriers.get(node)?.flatMap((carrier) => signals[carrier].divisor ?? [])[0];
    const ratio = divide === undefined ? undefined : { multiply: 1, divide };
    return { kind: "divided", parents: [...new Set(homes.map(({ clock }) => clock))], ratio };
  }

  private add(node: NodeId, link: Link): void {
    const parents = link.parents.map((parent) => this.byNode.get(parent) as ClockNet);
    const signals = this.carriers.get(node) ?? [];
    const families = new Set(parents.map(({ family }) => family));
    const isApart = link.kind === "generated" && !this.generated.get(this.flat.nodes[node].signal)?.isAligned;
    const family = families.size === 1 && !isApart ? parents[0].family : this.familyOfRoot(node);
    const clock = { ...link, node, parents, signals, family, ...this.speedOf(link, parents, signals) };
    this.clocks.push(clock);
    this.byNode.set(node, clock);
    for (const signal of signals) this.bySignal.set(signal, clock);
  }

  /** A bit that is made into a clock twice, or inverted, is still one clock. */
  private familyOfRoot(clock: NodeId): NodeId {
    const { node, bit } = sourceOfBit(this.flat, clock);
    const key = `${node} ${bit}`;
    const family = this.firstOfBit.get(key) ?? clock;
    this.firstOfBit.set(key, family);
    return family;
  }

  private speedOf(
    { kind, ratio }: Link,
    parents: readonly ClockNet[],
    signals: readonly SignalId[],
  ): Pick<ClockNet, "mhz" | "isBound"> {
    const [given] = signals.flatMap((signal) => this.given.get(signal) ?? []);
    if (given !== undefined) return { mhz: given, isBound: false };
    const [stated] = signals.flatMap((signal) => this.flat.signals[signal].mhz ?? []);
    const speeds = parents.flatMap(({ mhz }) => mhz ?? []);
    if (parents.length === 0 || speeds.length < parents.length) return { mhz: stated, isBound: false };
    const isBound = (kind === "divided" && !ratio) || parents.some((parent) => parent.isBound);
    if (isBound && stated !== undefined) return { mhz: stated, isBound: false };
    // A register changes once in a cycle at most, so it takes two to make a period.
    const fastest = kind === "divided" ? speeds.reduce((sum, mhz) => sum + mhz / 2, 0) : Math.max(...speeds);
    return { mhz: ratio ? (speeds[0] * ratio.multiply) / ratio.divide : fastest, isBound };
  }
}
