/** Seeded random inputs, in an order that leaves a Verilog simulator no races between them. */
import { coneOf, type FlatNetlist, type SignalId } from "../../hdl/backend.js";
import { resetInputs } from "../../sim/power-up.js";
import { type Random, seededRandom } from "../../sim/random.js";
import type { Layout } from "../engines/layout.js";
import { Values } from "./values.js";

/** Inputs and clocks that change at one instant. A cycle is several of these. */
export interface Move {
  readonly cycle: number;
  readonly changes: ReadonlyMap<SignalId, bigint>;
}

const resetName = /(?:^|_)(n_?)?[a-z]?(?:rst|reset)(_?[nb]|_l)?(?:_?i|_in)?$/i;
const firstResetCycles = 3;
const mostSeparateBits = 8;

/** The first move is power-up, with no reset active. A longer run begins as a shorter one does. */
export function* randomMoves(flat: FlatNetlist, layout: Layout, cycles: number, seed: number): Generator<Move> {
  const stimulus = new Stimulus(flat, layout, seededRandom(seed));
  yield { cycle: 0, changes: stimulus.powerUp() };
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (const changes of stimulus.cycle(cycle)) if (changes.size > 0) yield { cycle, changes };
  }
}

type Changes = Map<SignalId, bigint>;

class Stimulus {
  private readonly now = new Map<SignalId, bigint>();
  /** Each with the level that asserts it. */
  private readonly resets: Map<SignalId, bigint>;
  private readonly releases = new Map<SignalId, number>();
  /** The inputs that can clock or reset state, or open a latch. */
  private readonly controls: ReadonlySet<SignalId | undefined>;
  private readonly values: Map<SignalId, Values>;

  constructor(
    private readonly flat: FlatNetlist,
    private readonly layout: Layout,
    private readonly random: Random,
  ) {
    const { nodes, domains, signals } = flat;
    const pins = domains.flatMap(({ clock, reset, resetKind }) =>
      resetKind === "async" && reset !== undefined ? [clock, reset] : [clock],
    );
    this.controls = new Set(Array.from(coneOf(flat, pins), (node) => nodes[node].signal));
    this.resets = resetsOf(flat, layout);
    const constants = nodes.flatMap(({ width, value, keys = [], args }) =>
      value === undefined ? keys.map((key) => ({ width: nodes[args[0]].width, value: key })) : [{ width, value }],
    );
    this.values = new Map(
      Array.from(layout.inputs.keys(), (signal) => {
        const { width } = signals[signal];
        const notable = constants.filter((each) => each.width === width).map(({ value }) => value);
        return [signal, new Values(width, notable, random)];
      }),
    );
  }

  powerUp(): Changes {
    return this.set(Array.from(this.resets, ([reset, level]) => [reset, 1n - level]));
  }

  *cycle(cycle: number): Generator<Changes> {
    const { random } = this;
    const { clocks } = this.layout;
    this.planResets(cycle);
    yield* this.inputs(cycle);
    if (clocks.length === 0) return;
    const areLow = clocks.every((clock) => !this.now.get(clock));
    const isTogether = areLow && (cycle < firstResetCycles || random.chance(0.2));
    const groups = isTogether ? [clocks, clocks] : this.edges();
    for (const [index, group] of groups.entries()) {
      if (index > 0 && this.layout.levelsMatter && random.chance(0.25)) yield* this.inputs(cycle);
      yield this.set(group.map((clock) => [clock, this.now.get(clock) ? 0n : 1n]));
    }
  }

  /** The first clock makes both its edges, and each other up to three, in any order. */
  private edges(): SignalId[][] {
    const { random } = this;
    const groups: SignalId[][] = [];
    for (const [index, clock] of this.layout.clocks.entries()) {
      const count = index === 0 ? 2 : random.below(4);
      for (let made = 0; made < count; made++) groups.splice(random.below(groups.length + 1), 0, [clock]);
    }
    return groups;
  }

  private planResets(cycle: number): void {
    const { random } = this;
    const isForAll = cycle === 0 || random.chance(1 / 400);
    for (const reset of this.resets.keys()) {
      if (isForAll) this.releases.set(reset, cycle + firstResetCycles);
      else if (random.chance(1 / 400 / this.resets.size)) this.releases.set(reset, cycle + 1);
    }
  }

  /** Data changes at once, and then controls one by one. */
  private *inputs(cycle: number): Generator<Changes> {
    const { random, flat } = this;
    // For a while resets are inputs like any other, in case one is not what its name says.
    const isUnruly = cycle % 500 >= 450;
    const drawn: [SignalId, bigint][] = [];
    const lastOfWidth = new Map<number, bigint>();
    for (const [signal, values] of this.values) {
      const { width } = flat.signals[signal];
      const level = isUnruly ? undefined : this.resets.get(signal);
      const isActive = cycle < (this.releases.get(signal) ?? 0);
      const value = level === undefined ? values.next(lastOfWidth.get(width)) : isActive ? level : 1n - level;
      lastOfWidth.set(width, value);
      drawn.splice(random.below(drawn.length + 1), 0, [signal, value]);
    }
    yield this.set(drawn.filter(([signal]) => !this.controls.has(signal)));
    for (const [signal, value] of drawn.filter(([each]) => this.controls.has(each))) {
      const { width } = flat.signals[signal];
      for (let bit = 1n; width <= mostSeparateBits && bit < 1n << BigInt(width); bit <<= 1n) {
        yield this.set([[signal, ((this.now.get(signal) ?? 0n) & ~bit) | (value & bit)]]);
      }
      yield this.set([[signal, value]]);
    }
  }

  private set(wanted: readonly [SignalId, bigint][]): Changes {
    const changes = new Map(wanted.filter(([signal, value]) => (this.now.get(signal) ?? 0n) !== value));
    for (const [signal, value] of changes) this.now.set(signal, value);
    return changes;
  }
}

/** Those that the model knows, and any other input of one bit that is named as one. */
function resetsOf(flat: FlatNetlist, { inputs }: Layout): Map<SignalId, bigint> {
  const named = flat.ports.flatMap(({ signal, name }): [SignalId, number][] => {
    const match = flat.signals[signal].width === 1 && resetName.exec(name);
    return match ? [[signal, match[1] || match[2] ? 0 : 1]] : [];
  });
  const all = [...named, ...resetInputs(flat)].filter(([signal]) => inputs.has(signal));
  return new Map(all.map(([signal, level]) => [signal, BigInt(level)]));
}
