/** Carries doubt from one sample to the next, in registers and memories. */
import {
  coneOf,
  type FlatNetlist,
  groupBy,
  type NetDomain,
  type NetRegister,
  type SignalId,
} from "../../hdl/backend.js";
import { allBits, Doubts, type Setting } from "./doubt.js";
import type { ModelRun } from "./model-run.js";
import type { Pair } from "./pairs.js";
import type { Sample } from "./samples.js";

interface MemoryDoubts {
  readonly words: Map<number, bigint>;
  /** Of all other words. */
  rest: bigint;
}

export class DoubtfulState {
  /** The registers of which the Verilog shows no bit. */
  readonly hidden: readonly NetRegister[];
  private readonly setting: Setting;
  private readonly registers: ReadonlyMap<SignalId | undefined, NetRegister>;
  private readonly readers: ReadonlyMap<SignalId | undefined, number>;
  private readonly memories: readonly MemoryDoubts[];
  private before?: Doubts;

  constructor(
    private readonly flat: FlatNetlist,
    pairs: readonly Pair[],
    model: ModelRun,
  ) {
    const { nodes } = flat;
    const shown = pairs.flatMap((pair) => (pair.pad ? [] : pair.pieces.map((piece) => ({ pair, piece }))));
    // One constant serves many signals, so an X in one of them says nothing of the others.
    const varying = shown.filter(({ piece }) => nodes[piece.node].op !== "constant");
    const views = new Map(groupBy(varying, ({ piece }) => piece.node).map((group) => [group[0].piece.node, group]));
    this.memories = flat.memories.map(() => ({ words: new Map(), rest: 0n }));
    this.registers = new Map(flat.registers.map((register) => [register.signal, register]));
    this.readers = new Map(nodes.map(({ signal }, node) => [signal, node]));
    const seen = new Set([...pairs.map(({ signal }) => signal), ...Array.from(views.keys(), (id) => nodes[id].signal)]);
    this.hidden = flat.registers.filter(({ signal }) => !seen.has(signal));
    this.setting = {
      flat,
      views,
      readMemory: (memory, address) => {
        const { words, rest } = this.memories[memory];
        return { value: model.readMemory(memory, address), doubt: words.get(address) ?? rest };
      },
    };
  }

  advance(sample: Sample, differing: readonly Pair[]): Doubts {
    const now = new Doubts(this.setting, sample);
    const { before } = this;
    const astray = differing.flatMap(({ signal, pieces }) =>
      [signal, ...pieces.map(({ node }) => this.flat.nodes[node].signal)].flatMap((id) => this.registers.get(id) ?? []),
    );
    const registers = [...new Set([...this.hidden, ...astray])];
    // A latch, a reset or a clock may pass doubt on within the instant.
    for (let isGrowing = registers.length > 0; isGrowing; ) {
      isGrowing = false;
      for (const register of registers) {
        const old = now.carried.get(register.signal) ?? 0n;
        const doubt = old | (before ? this.taken(register, before, now) : this.atPowerUp(register, now));
        now.carried.set(register.signal, doubt);
        isGrowing ||= doubt !== old;
      }
      if (isGrowing) now.forget();
    }
    if (before) this.write(before, now);
    this.before = now;
    return now;
  }

  /**
   * A Verilog simulator sees no edge in a reset that is active from the start. And with no initial value, the model's
   * register starts at its reset value, where the simulator's starts at 0.
   */
  private atPowerUp({ signal, domain, next, init = 0n, powerUp }: NetRegister, now: Doubts): bigint {
    const { clock, reset, resetKind, activeLow, transparent } = this.flat.domains[domain];
    if (transparent) {
      // A register with several edges is a latch that has closed again.
      const reader = this.readers.get(signal);
      const hasHadEdge = reader !== undefined && !now.of(clock).value && now.of(reader).value !== init;
      return hasHadEdge ? allBits : now.of(next).doubt;
    }
    if (reset === undefined || resetKind === "sync") return 0n;
    if (now.of(reset).value === (activeLow ? 0n : 1n)) return allBits;
    return powerUp === undefined ? init : 0n;
  }

  private taken({ signal, domain: index, next }: NetRegister, before: Doubts, now: Doubts): bigint {
    const domain = this.flat.domains[index];
    const { clock, reset, transparent } = domain;
    const controls = reset === undefined ? [clock] : [clock, reset];
    if (controls.some((node) => before.of(node).doubt || now.of(node).doubt)) return allBits;
    if (transparent && now.of(clock).value) return now.of(next).doubt;
    if (transparent || !hasEdge(domain, before, now)) return this.held(signal, before);
    if (this.isRace(domain, before, now)) return allBits;
    // State on a clock that a register makes takes the values after that register's edge.
    const isLate = this.flat.signals[this.flat.nodes[clock].signal ?? -1]?.role !== "input";
    return before.of(next).doubt | (isLate ? now.of(next).doubt : 0n);
  }

  /** One input makes the edge and ends the reset, as a scan mode may. A simulator can take either first. */
  private isRace({ clock, reset, resetKind, activeLow }: NetDomain, before: Doubts, now: Doubts): boolean {
    if (reset === undefined || resetKind === "sync") return false;
    const active = activeLow ? 0n : 1n;
    if (before.of(reset).value !== active || now.of(reset).value === active) return false;
    const { nodes, signals } = this.flat;
    const ofReset = coneOf(this.flat, [reset]);
    return [...coneOf(this.flat, [clock])].some(
      (node) =>
        ofReset.has(node) &&
        signals[nodes[node].signal ?? -1]?.role === "input" &&
        before.of(node).value !== now.of(node).value,
    );
  }

  private held(signal: SignalId, before: Doubts): bigint {
    const reader = this.readers.get(signal);
    return reader === undefined ? allBits : before.of(reader).doubt;
  }

  private write(before: Doubts, now: Doubts): void {
    for (const [index, { writes }] of this.flat.memories.entries()) {
      const memory = this.memories[index];
      for (const port of writes) {
        if (!hasEdge(this.flat.domains[port.domain], before, now)) continue;
        const enable = before.of(port.enable);
        if (!enable.value && !enable.doubt) continue;
        const address = before.of(port.address);
        const lanes = (port.mask ?? []).map((lane) => before.of(lane));
        const isSure = [enable, ...lanes].every(({ doubt }) => !doubt);
        const kept = lanes.every(({ value }) => value) ? 0n : (memory.words.get(Number(address.value)) ?? memory.rest);
        memory.words.set(Number(address.value), isSure ? kept | before.of(port.data).doubt : allBits);
        if (!address.doubt) continue;
        memory.words.clear();
        memory.rest = allBits;
      }
    }
  }
}

function hasEdge({ clock }: NetDomain, before: Doubts, now: Doubts): boolean {
  return now.of(clock).value > before.of(clock).value;
}
