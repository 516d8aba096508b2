import type { FlatNetlist, SignalId } from "../hdl/backend.js";
import { show } from "../hdl/backend.js";
import { InputError } from "../hdl/index.js";
import { Leaf } from "./leaf.js";

/** A clock's period in nanoseconds, alone or with a `phase` that delays all of its edges. */
export type ClockTiming = number | { readonly period: number; readonly phase?: number };

/** The clock inputs that rise together. Times are in picoseconds. */
export interface ClockGroup {
  readonly leaves: Leaf[];
  readonly period: number;
  /** When the first rising edge is due, and the next. */
  readonly first: number;
  next: number;
}

const defaultPeriod = 10;
const mostGroups = 30;

/** The design's clock inputs, grouped by timing. */
export class Clocks {
  /** The first is the main clock, which counts cycles. A design with no clock has one empty group. */
  readonly groups: ClockGroup[] = [];

  constructor(flat: FlatNetlist, ports: readonly Leaf[], timings: Readonly<Record<string, ClockTiming>>) {
    const inputs = ports.filter(({ role }) => role === "clock");
    const listed = Object.keys(timings).map((name) => {
      const leaf = inputs.find((each) => each.name === name);
      if (leaf) return leaf;
      const known = inputs.map((each) => each.name).join(", ");
      throw new InputError(`${flat.name} has no clock input "${name}". ${known ? `It has ${known}.` : "It has none."}`);
    });
    const implicit = ports.filter((_, index) => flat.ports[index].implicit === "clock");
    for (const leaf of new Set([...implicit, ...listed, ...inputs])) {
      this.add([leaf], Object.hasOwn(timings, leaf.name) ? timings[leaf.name] : defaultPeriod);
    }
    if (this.groups.length === 0) this.add([], defaultPeriod);
    if (this.groups.length > mostGroups) {
      throw new InputError(`At most ${mostGroups} clocks may differ in timing, but ${this.groups.length} do.`);
    }
  }

  /** A bit that stands for this clock's group; the main clock's if none is given. */
  maskOf(clock: unknown): number {
    if (clock === undefined) return 1;
    const index = this.groups.findIndex(({ leaves }) => leaves.includes(clock as Leaf));
    if (index >= 0) return 1 << index;
    const given = clock instanceof Leaf ? clock.name : show(clock);
    throw new InputError(`\`clock\` needs one of the design's clock inputs, from sim.io, but was given ${given}.`);
  }

  signalsOf(mask: number): SignalId[] {
    return this.groups.flatMap(({ leaves }, index) => (mask & (1 << index) ? leaves.map(signalOf) : []));
  }

  maskOfInput(clock: SignalId | undefined): number {
    return 1 << this.groups.findIndex(({ leaves }) => leaves.some(({ signal }) => signal === clock));
  }

  private add(leaves: Leaf[], timing: ClockTiming): void {
    const { period, phase = 0 } = typeof timing === "object" ? timing : { period: timing };
    if (!(period >= 0.002 && period <= 1e9 && phase >= 0 && phase <= 1e9)) {
      throw new InputError(
        `${leaves[0].name} needs a period from 0.002 to 10^9 ns and a phase of 0 or more, but has ${period} and ${phase}.`,
      );
    }
    const first = Math.round((period + phase) * 1000);
    const group = { leaves, period: Math.round(period * 1000), first, next: first };
    const twin = this.groups.find((each) => each.period === group.period && each.next === group.next);
    if (twin) twin.leaves.push(...leaves);
    else this.groups.push(group);
  }
}

function signalOf(leaf: Leaf): SignalId {
  return leaf.signal as SignalId;
}
