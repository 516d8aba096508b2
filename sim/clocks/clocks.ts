import { type FlatNetlist, type SignalId, sourceClocksOf, treeOf, withNodes } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import type { Leaf } from "../leaf.js";
import { readBy } from "./cones.js";
import { ClockGroup, Timeline } from "./timeline.js";
import { type ClockTiming, givenTiming, statedTiming, type Timing, timeGeneratedClocks } from "./timing.js";

/** A mask has a bit for each group, and then for each derived clock that a test follows. */
export const mostClocks = 30;

/** The design's clock inputs and generated clocks, grouped by timing. */
export class Clocks {
  /** The first is the main clock, which counts cycles. A design with no clock has one empty group. */
  readonly groups: ClockGroup[] = [];
  readonly timeline: Timeline;
  /** Whether all state is on rising edges of clock inputs. */
  readonly hasOnlyInputs: boolean;
  private readonly bySignal = new Map<SignalId | undefined, ClockGroup>();
  /** The mask of the groups that run from the start. */
  private readonly used: number;

  constructor(
    private readonly flat: FlatNetlist,
    ports: readonly Leaf[],
    given: Readonly<Record<string, ClockTiming>>,
    readonly levelsMatter: boolean,
  ) {
    const timings = this.timeInputs(ports, given);
    const inputs = [...timings.keys()];
    const generated = sourceClocksOf(flat).filter((signal) => !timings.has(signal));
    if (generated.length > 0) timeGeneratedClocks(flat, treeOf(flat), timings);
    const used = generated.length > 0 ? usedOf(flat, generated) : [];
    for (const signal of new Set([...inputs, ...used, ...generated])) this.add([signal], timings.get(signal) as Timing);
    if (this.groups.length === 0) this.add([], statedTiming());
    if (this.groups.length > mostClocks) {
      throw new InputError(`At most ${mostClocks} clocks may differ in timing, but ${this.groups.length} do.`);
    }
    this.used = [...inputs, ...used].reduce((mask, signal) => mask | (this.groupOf(signal)?.mask ?? 0), 1);
    this.timeline = new Timeline(this.groups, levelsMatter, this.used);
    this.hasOnlyInputs = !levelsMatter && generated.length === 0;
  }

  /** Nothing but for a source clock. */
  groupOf(signal: SignalId | undefined): ClockGroup | undefined {
    return this.bySignal.get(signal);
  }

  /** The group whose clock a signal carries unchanged. */
  groupBehind(flat: FlatNetlist, signal: SignalId): ClockGroup | undefined {
    const { driver } = flat.signals[signal];
    return this.groupOf(driver === undefined ? signal : flat.nodes[driver].signal);
  }

  /** Whether a machine keeps a group's level in its words. Otherwise they are free for whoever wants to show it. */
  isKept({ mask }: ClockGroup): boolean {
    return this.levelsMatter && (mask & this.used) !== 0;
  }

  /** The level to which an instant moves a source clock, if it does. */
  levelAfter(signal: SignalId, rising: number, falling: number): bigint | undefined {
    const mask = this.groupOf(signal)?.mask ?? 0;
    return mask & rising ? 1n : mask & falling ? 0n : undefined;
  }

  /** The implicit clock comes first, and then those that the test lists. */
  private timeInputs(ports: readonly Leaf[], given: Readonly<Record<string, ClockTiming>>): Map<SignalId, Timing> {
    const { flat } = this;
    const inputs = ports.filter(({ role }) => role === "clock");
    const listed = Object.keys(given).map((name) => {
      const leaf = inputs.find((each) => each.name === name);
      if (leaf) return leaf;
      const known = inputs.map((each) => each.name).join(", ");
      throw new InputError(`${flat.name} has no clock input "${name}". ${known ? `It has ${known}.` : "It has none."}`);
    });
    const implicit = ports.filter((_, index) => flat.ports[index].implicit === "clock");
    const statesAny = flat.signals.some(({ mhz }) => mhz !== undefined);
    return new Map(
      [...implicit, ...listed, ...inputs].map((leaf) => {
        const signal = leaf.signal as SignalId;
        if (Object.hasOwn(given, leaf.name)) return [signal, givenTiming(leaf.name, given[leaf.name])];
        return [
          signal,
          statedTiming(flat.signals[signal].mhz ?? (statesAny ? treeOf(flat).ofSignal(signal)?.mhz : undefined)),
        ];
      }),
    );
  }

  private add(signals: SignalId[], timing: Timing): void {
    const { groups } = this;
    let group = groups.find(
      (each) => each.timing.period.equals(timing.period) && each.timing.first.equals(timing.first),
    );
    if (!group) {
      group = new ClockGroup([], 1 << groups.length, timing, this.levelsMatter);
      groups.push(group);
    }
    group.signals.push(...signals);
    for (const signal of signals) this.bySignal.set(signal, group);
  }
}

/** The generated clocks that state, logic or an output reads, those with the most registers first. */
function usedOf(flat: FlatNetlist, generated: readonly SignalId[]): SignalId[] {
  const { nodes, signals, ports, domains, registers } = flat;
  const roots = ports.flatMap(({ signal }) => signals[signal].driver ?? []);
  const data = { ...flat, signals: signals.filter(({ kind }) => kind !== "clock"), generatedClocks: [] };
  withNodes(data, nodes, (node) => roots.push(node));
  const read = new Set(readBy(flat, [...roots, ...nodes.flatMap(({ args }) => args)]));
  const loads = new Map<SignalId | undefined, number>();
  for (const { domain } of registers) {
    const { signal } = nodes[domains[domain].clock];
    loads.set(signal, (loads.get(signal) ?? 0) + 1);
  }
  return generated.filter((signal) => read.has(signal)).sort((a, b) => (loads.get(b) ?? 0) - (loads.get(a) ?? 0));
}
