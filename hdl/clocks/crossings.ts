/** Lists every way by which a value goes from one clock to an unrelated one. Errors, warnings and constraints use it. */
import { coneOf } from "../netlist/cones.js";
import type { FlatNetlist, Netlist, NetRegister, NodeId, SignalId } from "../netlist/netlist.js";
import { placesOf } from "../passes/scopes.js";
import type { Origin } from "../source/origin.js";
import { groupBy } from "../verilog/group-by.js";
import { sourceOfBit } from "./bits.js";
import { modelScopes } from "./models.js";
import { type CrossingEnd, Reach } from "./reach.js";
import { type ClockNet, type ClockTree, treeOf } from "./tree.js";

export type { CrossingEnd };

export interface Crossing {
  /**
   * - `bit`, `gray`: into the first stage of a synchroniser.
   * - `input`: the same from no other clock: from an input, or with no `sources` from a black box that has no model.
   * - `waived`: through a `waiveCrossing`, to all the state of one clock that samples it.
   * - `memory`: from a memory's words to a read port's data, or to the state that samples a `readAsync`.
   * - `reset`: to the asynchronous reset of each stage of a reset synchroniser.
   * - `raw-reset`: from another clock's state to the asynchronous reset of other registers. It is warned of.
   * - `shared-reset`: from an input to synchronous resets on several clocks, with a target for each. It is warned of.
   * - `unsafe`: any other, with one of its sources. It is an error, so no design that has elaborated has one.
   */
  readonly kind: "bit" | "gray" | "input" | "waived" | "memory" | "reset" | "raw-reset" | "shared-reset" | "unsafe";
  /** None is related to the targets' clock. */
  readonly sources: readonly CrossingEnd[];
  /** But for a `shared-reset`, all are on one clock. None is in a black box's model, though a source may be. */
  readonly targets: readonly CrossingEnd[];
  /** The value that crosses. Absent for a memory's read port. */
  readonly node?: NodeId;
  /** `waived`: the waiver's wire, and its reason. */
  readonly waiver?: { readonly signal: SignalId; readonly reason: string };
  /** `locate(...origins)` is the user's line. */
  readonly origins: readonly (Origin | undefined)[];
}

/** State, and the values that it takes in on an edge. */
interface Sampler {
  readonly target: CrossingEnd;
  readonly nodes: readonly NodeId[];
}

export function hasSeveralClocks({ domains }: FlatNetlist): boolean {
  return domains.some(({ clock }) => clock !== domains[0].clock);
}

/** The netlist must be as it was elaborated. Give a `tree` to have the clocks at its frequencies. */
export function findCrossings(netlist: Netlist, tree?: ClockTree): Crossing[] {
  const { flat } = netlist;
  const isMarked = (): boolean =>
    flat.registers.some(({ synchronizer }) => synchronizer) || flat.signals.some(({ waiver }) => waiver);
  if (!hasSeveralClocks(flat) && !isMarked()) return [];
  return new Search(netlist, tree ?? treeOf(flat)).all();
}

class Search {
  private readonly flat: FlatNetlist;
  private readonly reach: Reach;
  private readonly isModel: readonly boolean[];
  /** The flip-flops outside models. A model only stands in for Verilog, whose synchronisers are not declared. */
  private readonly registers: readonly NetRegister[];
  /** Those that an asynchronous reset acts on, by that reset and their clock. */
  private readonly asyncGroups: readonly (readonly NetRegister[])[];

  constructor(
    netlist: Netlist,
    private readonly tree: ClockTree,
  ) {
    const { domains, signals, registers } = netlist.flat;
    this.flat = netlist.flat;
    this.reach = new Reach(this.flat, tree);
    this.isModel = modelScopes(netlist);
    this.registers = registers.filter(
      ({ signal, domain }) => !domains[domain].transparent && !this.isModel[signals[signal].scope ?? 0],
    );
    const resetAtOnce = this.registers.filter((register) => this.resetOf(register, "async") !== undefined);
    this.asyncGroups = groupBy(resetAtOnce, ({ domain }) => `${domains[domain].clock} ${domains[domain].reset}`);
  }

  all(): Crossing[] {
    const samplers = [...this.registerSamplers(), ...this.memorySamplers(), ...this.gateSamplers()];
    return [
      this.synchronized(),
      this.passed(samplers),
      this.readPorts(),
      this.asyncGroups.flatMap((group) => this.asyncReset(group)),
      this.sharedResets(),
      samplers.flatMap((sampler) => this.unsafe(sampler)),
    ].flat();
  }

  private registerSamplers(): Sampler[] {
    return this.registers.map((register) => {
      const { signal, next, synchronizer } = register;
      const nodes = [synchronizer?.stage === 0 ? [] : next, this.resetOf(register, "sync") ?? []].flat();
      return { target: this.reach.stateOf(signal), nodes };
    });
  }

  private memorySamplers(): Sampler[] {
    return this.flat.memories.flatMap((named, memory) => {
      if (this.isModel[named.scope ?? 0]) return [];
      const sampler = (domain: number, nodes: NodeId[]): Sampler => ({
        target: { named, memory, clock: this.tree.ofDomain(domain) },
        nodes,
      });
      return [
        ...named.reads.map(({ domain, enable, address }) => sampler(domain, [enable, address])),
        ...named.writes.map(({ domain, enable, address, data, mask = [] }) =>
          sampler(domain, [enable, address, data, ...mask]),
        ),
      ];
    });
  }

  /** No flip-flop samples the latch of a clock gate, so it must be judged itself. */
  private gateSamplers(): Sampler[] {
    const { nodes } = this.flat;
    const gates = this.tree.clocks.filter(({ kind }) => kind === "gated" || kind === "switched");
    const roots = gates.map(({ node }) => node);
    return [...coneOf(this.flat, roots)].flatMap((node) => {
      const latch = this.reach.latches.get(nodes[node].signal);
      if (!latch?.end.clock || this.isModel[latch.end.named.scope ?? 0]) return [];
      return { target: latch.end, nodes: [latch.next, latch.enable] };
    });
  }

  private synchronized(): Crossing[] {
    return this.registers.flatMap((register): Crossing[] => {
      const { signal, next: node, synchronizer } = register;
      if (synchronizer?.stage !== 0) return [];
      const target = this.reach.stateOf(signal);
      const ends = this.reach.endsBehind(node);
      const sources = foreignOf(ends, target.clock);
      const isOfReset = ends.length === 0 && this.resetOf(register, "async") !== undefined && this.releases(register);
      if (isOfReset || (ends.length > 0 && sources.length === 0)) return [];
      const isGray = synchronizer.gray && this.flat.nodes[node].width > 1;
      const kind = sources.every(({ clock }) => !clock) ? "input" : isGray ? "gray" : "bit";
      return [{ kind, sources, targets: [target], node, origins: this.originsOf(target) }];
    });
  }

  /** The crossings through waivers, and through reads of a memory that need no edge. */
  private passed(samplers: readonly Sampler[]): Crossing[] {
    const { reach, flat } = this;
    const sourcesOf = reach.passes.map((node) => {
      const { memory } = flat.nodes[node];
      return memory === undefined ? reach.endsBehind(node) : reach.writersOf(memory);
    });
    const resetSamplers = this.asyncGroups.flat().map((register) => ({
      target: reach.stateOf(register.signal),
      nodes: [this.resetOf(register, "async") as NodeId],
    }));
    const byFamily = groupBy([...samplers, ...resetSamplers], ({ target }) => target.clock?.family);
    const groups = byFamily.flatMap((related) => {
      const foreign = sourcesOf.map((sources) => foreignOf(sources, related[0].target.clock));
      const wanted = foreign.reduce((mask, { length }, pass) => (length > 0 ? mask | (1n << BigInt(pass)) : mask), 0n);
      return groupBy(related, ({ target }) => target.clock).map((group) => ({ group, foreign, wanted }));
    });
    return groups.flatMap(({ group, foreign, wanted }) => {
      const uses = group.flatMap(({ target, nodes }) => {
        const mask = nodes.reduce((sum, node) => sum | reach.passesTo(node), 0n);
        return bitsSetIn(mask & wanted).map((pass) => ({ pass, target }));
      });
      return groupBy(uses, ({ pass }) => pass).map((members) => {
        const [{ pass }] = members;
        const targets = [...new Map(members.map(({ target }) => [target.named, target])).values()];
        return this.through(reach.passes[pass], foreign[pass], targets);
      });
    });
  }

  private through(node: NodeId, sources: readonly CrossingEnd[], targets: readonly CrossingEnd[]): Crossing {
    const signal = this.reach.waivers.get(node);
    if (signal === undefined) return { kind: "memory", sources, targets, node, origins: this.originsOf(sources[0]) };
    const named = this.flat.signals[signal];
    const waiver = { signal, reason: named.waiver as string };
    return { kind: "waived", sources, targets, node, waiver, origins: this.originsOf({ named }) };
  }

  private readPorts(): Crossing[] {
    return this.flat.memories.flatMap(({ reads, scope = 0 }, memory) => {
      const writers = this.isModel[scope] ? [] : this.reach.writersOf(memory);
      const ports = reads.map(({ data }) => this.reach.stateOf(data));
      return groupBy(ports, ({ clock }) => clock).flatMap((targets): Crossing[] => {
        const sources = foreignOf(writers, targets[0].clock);
        return sources.length === 0 ? [] : [{ kind: "memory", sources, targets, origins: this.originsOf(sources[0]) }];
      });
    });
  }

  private asyncReset(group: readonly NetRegister[]): Crossing[] {
    const node = this.resetOf(group[0], "async") as NodeId;
    const { clock } = this.reach.stateOf(group[0].signal);
    const stages = this.resetStagesIn(group);
    const others = this.reach.foreignTo(clock, node) ? group.filter((register) => !stages.has(register)) : [];
    if (stages.size === 0 && others.length === 0) return [];
    const sources = foreignOf(this.reach.endsBehind(node), clock);
    const crossing = (kind: Crossing["kind"], registers: readonly NetRegister[]): Crossing[] => {
      const targets = registers.map(({ signal }) => this.reach.stateOf(signal));
      if (sources.length === 0 || targets.length === 0) return [];
      return [{ kind, sources, targets, node, origins: this.originsOf(targets[0]) }];
    };
    return [...crossing("reset", [...stages]), ...crossing("raw-reset", others)];
  }

  /** The registers that shift a constant along after a reset, as `ResetSynchronizer` does, or a chain written by hand. */
  private resetStagesIn(group: readonly NetRegister[]): Set<NetRegister> {
    const leaderOf = ({ next }: NetRegister): SignalId | undefined => this.flat.nodes[next].signal;
    const followers = new Map(groupBy(group, leaderOf).map((members) => [leaderOf(members[0]), members]));
    const followersOf = ({ signal, init }: NetRegister): NetRegister[] =>
      followers.get(signal)?.filter((follower) => follower.init === init) ?? [];
    const stages = new Set(group.filter((first) => this.releases(first) && followersOf(first).length > 0));
    for (const stage of stages) for (const follower of followersOf(stage)) stages.add(follower);
    return stages;
  }

  private releases({ next, init }: NetRegister): boolean {
    const { value } = this.flat.nodes[next];
    return value !== undefined && value !== init;
  }

  private sharedResets(): Crossing[] {
    const byFamily = groupBy(this.registers, ({ signal }) => this.reach.stateOf(signal).clock?.family);
    const uses = byFamily.flatMap((registers) => {
      const seen = new Set(this.reach.waivers.keys());
      return registers.flatMap((register) => {
        const node = this.resetOf(register, "sync");
        if (node === undefined) return [];
        const inputs = this.reach.endsBehind(node, seen).filter(({ clock }) => !clock);
        const { bit } = sourceOfBit(this.flat, node);
        return inputs.map((input) => ({
          input,
          key: `${input.signal} ${input.named.width > 1 && bit}`,
          target: this.reach.stateOf(register.signal),
        }));
      });
    });
    const [main] = this.flat.ports.flatMap(({ implicit, signal }) => (implicit === "clock" ? signal : []));
    const isOnMain = ({ clock }: CrossingEnd): number => Number(clock?.family === this.tree.ofSignal(main)?.family);
    return groupBy(uses, ({ key }) => key).flatMap((group): Crossing[] => {
      if (group.length < 2) return [];
      const targets = group.map(({ target }) => target).sort((first, second) => isOnMain(second) - isOnMain(first));
      return [{ kind: "shared-reset", sources: [group[0].input], targets, origins: this.originsOf(targets[1]) }];
    });
  }

  private unsafe({ target, nodes }: Sampler): Crossing[] {
    const node = nodes.find((each) => this.reach.foreignTo(target.clock, each));
    if (node === undefined) return [];
    const source = this.reach.foreignTo(target.clock, node) as CrossingEnd;
    const assignedAt = "assignedAt" in target.named ? target.named.assignedAt : undefined;
    const origins = [assignedAt, ...this.originsOf(target)];
    return [{ kind: "unsafe", sources: [source], targets: [target], node, origins }];
  }

  private resetOf({ domain, init }: NetRegister, kind: "sync" | "async"): NodeId | undefined {
    const { reset, resetKind } = this.flat.domains[domain];
    return init !== undefined && resetKind === kind ? reset : undefined;
  }

  private originsOf({ named }: CrossingEnd): (Origin | undefined)[] {
    return [named.origin, ...placesOf(this.flat, named.scope)];
  }
}

function foreignOf(ends: readonly CrossingEnd[], clock: ClockNet | undefined): CrossingEnd[] {
  return ends.filter((end) => end.clock?.family !== clock?.family);
}

function bitsSetIn(mask: bigint): number[] {
  const digits = mask.toString(2);
  return Array.from(digits.matchAll(/1/g), ({ index }) => digits.length - 1 - index);
}
