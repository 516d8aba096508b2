/**
 * Which pads are real `inout` ports. The top's are, as are a black box's and those that lead from one to the other.
 * Elsewhere a pad is three plain ports, since an FPGA has no three-state logic inside.
 */
import { InputError } from "../input-error.js";
import type { NetModule, NetPort, SignalId } from "../netlist/netlist.js";
import { locate } from "../source/origin.js";
import type { Definition } from "./definition.js";

export interface Pads {
  /** The names of this module's pads that are real. */
  readonly real: ReadonlySet<string>;
  /** For each signal that connects to a child's real pad, the `in` of the pad here that it is wired to. */
  readonly through: ReadonlyMap<SignalId, SignalId>;
  /** The signals that Verilog has no net for, because the child drives the pin itself. */
  readonly omitted: ReadonlySet<SignalId>;
}

export function findPads(module: NetModule, definitions: readonly Definition[], isTop: boolean): Pads {
  const pads = { real: new Set<string>(), through: new Map<SignalId, SignalId>(), omitted: new Set<SignalId>() };
  const own = groupPads(module.ports, (index) => module.ports[index].signal);
  if (isTop) for (const name of own.keys()) pads.real.add(name);
  const ownByInput = new Map(Array.from(own, ([name, parts]) => [parts.in, { name, ...parts }]));
  const sourceOf = (signal: SignalId): SignalId => module.nodes[module.signals[signal].driver ?? -1]?.signal ?? -1;

  for (const instance of module.instances) {
    const child = definitions[instance.module];
    for (const [name, inner] of groupPads(child.source.ports, (index) => instance.connections[index])) {
      if (!child.realPads.has(name)) continue;
      const outer = ownByInput.get(sourceOf(inner.in));
      if (!outer || sourceOf(outer.out) !== inner.out || sourceOf(outer.enable) !== inner.enable) {
        const at = locate(instance.origin);
        throw new InputError(
          `${at ? `${at.file}:${at.line}: ` : ""}The pad ${name} of ${child.source.name} is a black box's pin, ` +
            `so Verilog cannot split it. Connect all of it to an inout port of ${module.name}.`,
        );
      }
      pads.real.add(outer.name);
      for (const signal of Object.values(inner)) pads.through.set(signal, outer.in);
      for (const signal of [inner.out, inner.enable, outer.out, outer.enable]) pads.omitted.add(signal);
    }
  }
  return pads;
}

type PadSignals = Record<"in" | "out" | "enable", SignalId>;

/** The three signals of each pad among `ports`, by the pad's name. */
export function groupPads(ports: readonly NetPort[], signalOf: (index: number) => SignalId): Map<string, PadSignals> {
  const groups = new Map<string, PadSignals>();
  for (const [index, { pad }] of ports.entries()) {
    if (pad) groups.set(pad.name, { ...(groups.get(pad.name) as PadSignals), [pad.part]: signalOf(index) });
  }
  return groups;
}
