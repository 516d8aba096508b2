/**
 * Reaches into imported Verilog as an outside simulator runs it. A path that the tool does not take would fail the
 * build, and each one slows it, so the harness gets them only once a test has asked.
 */
import { exactName, type Netlist, type NetModule, type SignalId } from "../../hdl/backend.js";
import { InputError } from "../../hdl/index.js";
import type { MachineOptions, MemoryView } from "../../sim/engine.js";
import { ToolError } from "../tools.js";
import { type Launched, type OutsideDesign, OutsideMachine } from "./outside-machine.js";
import type { Target } from "./target.js";

type Launch = (variant: Netlist, complete: (target: Target) => Target) => Launched;
type Table = "signals" | "memories";

/** A signal or a memory of an imported module's model. */
interface Inside {
  readonly table: Table;
  readonly index: number;
  readonly scope: number;
  /** In that module's Verilog. */
  readonly within: readonly string[];
  readonly own: string;
}

/** Up to this many are all added at the first that is asked for, which spares a build for each. */
const mostAtOnce = 2000;
/** Our own names, and those that no tool takes even when they are escaped. */
const unspeakable = /ferrite\$|["`]|\/[/*]|[^!-~]/;

export class ReachingMachine extends OutsideMachine {
  private insides?: Readonly<Record<Table, ReadonlyMap<number, Inside>>>;

  static start(netlist: Netlist, launch: Launch, design: OutsideDesign, options: MachineOptions): ReachingMachine {
    const state = { variant: netlist, reached: new Set<Inside>() };
    const launchReaching = (variant: Netlist): Launched => {
      const launched = launch(variant, (target) => withPaths(target, state.reached));
      state.variant = variant;
      return launched;
    };
    return new ReachingMachine(state, launchReaching, design, options);
  }

  private constructor(
    private readonly state: { variant: Netlist; reached: ReadonlySet<Inside> },
    launch: (variant: Netlist) => Launched,
    private readonly outside: OutsideDesign,
    options: MachineOptions,
  ) {
    super(launch(state.variant), outside, options, launch);
  }

  override slot(signal: SignalId): number {
    if (this.hides(signal)) this.reach("signals", signal);
    return super.slot(signal);
  }

  override memory(index: number): MemoryView {
    this.reach("memories", index);
    return super.memory(index);
  }

  private reach(table: Table, index: number): void {
    const { variant, reached } = this.state;
    this.insides ??= insidesOf(variant);
    const wanted = this.insides[table].get(index);
    if (!wanted || reached.has(wanted)) return;
    const all = [...this.insides.signals.values(), ...this.insides.memories.values()];
    const isBeside = ({ scope, within }: Inside): boolean =>
      scope === wanted.scope && `${within}` === `${wanted.within}`;
    if (this.rebuildWith(all.length <= mostAtOnce ? all : all.filter(isBeside)) === undefined) return;
    const failure = this.rebuildWith([wanted]);
    if (!failure) return;
    throw new InputError(
      `${this.outside.tool} cannot reach ${pathOf(wanted)} in the Verilog. The built-in simulator can.\n${failure.message}`,
    );
  }

  private rebuildWith(more: readonly Inside[]): ToolError | undefined {
    const { state } = this;
    const { variant, reached } = state;
    state.reached = new Set([...reached, ...more]);
    try {
      this.switchTo?.({ ...variant, flat: { ...variant.flat } });
      return undefined;
    } catch (error) {
      if (state.variant !== variant) throw error;
      state.reached = reached;
      if (error instanceof ToolError) return error;
      throw error;
    }
  }
}

function withPaths(target: Target, reached: ReadonlySet<Inside>): Target {
  const tables = { signals: [...target.signals], memories: [...target.memories] };
  for (const inside of reached) {
    const instance = target.instances[inside.scope];
    if (inside.scope === 0) tables[inside.table][inside.index] = pathOf(inside);
    else if (instance) tables[inside.table][inside.index] = `${instance}.${pathOf(inside)}`;
  }
  return { ...target, ...tables };
}

function pathOf({ within, own }: Inside): string {
  const spell = (step: string): string => step.replace(/^.+?(?=(\[[-\d:]+\])*$)/, exactName);
  return [...within, own].map(spell).join(".");
}

function insidesOf({ flat, modules }: Netlist): Record<Table, Map<number, Inside>> {
  const insides = { signals: new Map<number, Inside>(), memories: new Map<number, Inside>() };
  const add = (table: Table, index: number, scope: number, name: string, within: readonly string[]): void => {
    const own = within.length > 0 ? name.slice(within.join(".").length + 1) : name;
    // Tools number the generate blocks that have no name differently, so such a path might lead elsewhere.
    const isSure = !unspeakable.test(name) && !within.some((step) => /^genblk\d/.test(step));
    if (isSure && !insides[table].has(index)) insides[table].set(index, { table, index, scope, within, own });
  };
  const firsts = new Map<number, SignalId>();
  for (const [signal, { scope = 0, name, within }] of flat.signals.entries()) {
    if (!firsts.has(scope)) firsts.set(scope, signal);
    if (name && within) add("signals", signal, scope, name, within);
  }
  for (const [scope, first] of firsts) {
    for (const { signal, name, within, isAlias } of namesIn(modules[flat.scopes[scope].module], scope)) {
      if (signal !== undefined && !isAlias) add("signals", first + signal, scope, name, within);
    }
  }
  for (const [index, { scope = 0, name, within }] of flat.memories.entries()) {
    if (name && within) add("memories", index, scope, name, within);
  }
  return insides;
}

/** The harness has the top's ports already. */
function namesIn({ netNames, ports }: NetModule, scope: number): NonNullable<NetModule["netNames"]> {
  if (!netNames) return [];
  const whole = scope === 0 ? [] : ports.filter(({ path, pad }) => path.length <= 1 && !pad);
  return [...whole.map(({ signal, name }) => ({ signal, name, within: [] })), ...netNames];
}
