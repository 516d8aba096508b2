/** What a vendor's timing constraints must know of a design. */
import type { FlatNetlist, NodeId, SignalId } from "../../hdl/backend.js";
import { clockInputs, type ExportedDesign } from "../export-design.js";

/** A register, by its instances' names and then its own. */
export interface Register {
  readonly path: readonly string[];
  readonly isBus: boolean;
}

/** The first stage of a synchroniser. With no `sources`, it samples an input. */
export interface Crossing {
  readonly sources: readonly Register[];
  readonly target: Register;
  readonly isGray: boolean;
}

export interface Timing {
  readonly clocks: readonly { readonly name: string; readonly mhz: number; readonly period: string }[];
  readonly shortestPeriod: string;
  readonly crossings: readonly Crossing[];
}

const periodOf = (mhz: number): string => (1000 / mhz).toFixed(3);

/** The signals that a node reads, through any logic. */
function signalsBehind({ nodes }: FlatNetlist, root: NodeId): SignalId[] {
  const cone = new Set([root]);
  for (const id of cone) for (const arg of nodes[id].args) cone.add(arg);
  return [...cone].flatMap((id) => nodes[id].signal ?? []);
}

export function timingOf(design: ExportedDesign, speedOf: (clock: string) => number): Timing {
  const { flat } = design.netlist;
  const clocks = clockInputs(design).map((name) => ({ name, mhz: speedOf(name), period: periodOf(speedOf(name)) }));
  const stored = new Set(flat.registers.map(({ signal }) => signal));
  const named = (signal: SignalId): Register[] => {
    const path = design.verilog.signals[signal]?.split(".");
    return path && stored.has(signal) ? [{ path, isBus: flat.signals[signal].width > 1 }] : [];
  };
  const crossings = flat.registers.flatMap(({ signal, next, synchronizer }) =>
    synchronizer?.stage === 0
      ? named(signal).map((target) => ({
          sources: signalsBehind(flat, next).flatMap(named),
          target,
          isGray: synchronizer.gray,
        }))
      : [],
  );
  return { clocks, shortestPeriod: periodOf(Math.max(1, ...clocks.map(({ mhz }) => mhz))), crossings };
}
