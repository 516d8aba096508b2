/** Where things are in the exported Verilog, before a vendor's spelling. */
import { type ClockNet, coneOf, groupBy, type NetModule, type NodeId, type SignalId } from "../../../hdl/backend.js";
import type { ExportedDesign } from "../../export-design.js";

/** The names of the instances above something, and then its own. */
export type Path = readonly string[];

export interface Register {
  readonly path: Path;
  /** Which of its bits, if it has several. */
  readonly bit?: number | "*";
}

/** A place at which a clock starts, or can be seen. `output` and `clockPin` are those of a flip-flop. */
export type Point =
  | { readonly kind: "port" | "net" | "pin"; readonly path: Path }
  | ({ readonly kind: "output" | "clockPin" } & Register);

/** An instance of a black box that has clocks. */
export interface ClockBox {
  readonly module: NetModule;
  readonly path: Path;
  readonly inputs: ReadonlyMap<ClockNet | undefined, Point>;
  readonly outputs: ReadonlyMap<ClockNet | undefined, Point>;
}

export function registerOf({ netlist, verilog }: ExportedDesign, signal: SignalId = -1): Register[] {
  const path = verilog.signals[signal]?.split(".");
  if (!path) return [];
  const { role, width } = netlist.flat.signals[signal];
  if (role !== "register" && role !== "readData") return [];
  return [width > 1 ? { path, bit: "*" } : { path }];
}

/** The flip-flop that a node is the output of, or its inverse. */
export function flipFlopAt(
  design: ExportedDesign,
  node: NodeId,
): { register: Register; isInverted: boolean } | undefined {
  const { nodes } = design.netlist.flat;
  let at = nodes[node];
  let bit = 0;
  let isInverted = false;
  for (; at.op === "not" || at.op === "slice"; at = nodes[at.args[0]]) {
    bit += at.low ?? 0;
    isInverted = isInverted !== (at.op === "not");
  }
  const [register] = registerOf(design, at.signal);
  return register && { register: register.bit === undefined ? register : { ...register, bit }, isInverted };
}

/** One flip-flop of those that a node reads. */
export function flipFlopBehind(design: ExportedDesign, node: NodeId): Register | undefined {
  return [...coneOf(design.netlist.flat, [node])].flatMap((id) => flipFlopAt(design, id)?.register ?? [])[0];
}

/**
 * The counters of this width whose next value a Gray code's registers are made from. Its top bit is the same as theirs,
 * and synthesis may keep that flip-flop under either name.
 */
export function twinsOf(design: ExportedDesign, gray: readonly (SignalId | undefined)[], width: number): Register[] {
  const { flat } = design.netlist;
  const { nodes, signals, registers } = flat;
  const nexts = registers.filter(({ signal }) => gray.includes(signal)).map(({ next }) => next);
  const sums = [...coneOf(flat, nexts)].filter((id) => nodes[id].op === "add" || nodes[id].op === "sub");
  const read = new Set([...coneOf(flat, sums)].map((id) => nodes[id].signal));
  return registers
    .filter(({ signal }) => read.has(signal) && !gray.includes(signal) && signals[signal].width === width)
    .flatMap(({ signal, synchronizer }) => (synchronizer ? [] : registerOf(design, signal)));
}

/** The wire that a clock is made on, or else any that carries it. */
export function wireOf({ netlist, verilog }: ExportedDesign, { signals }: ClockNet): Path | undefined {
  const named = signals.filter((signal) => verilog.signals[signal] !== undefined);
  const signal = named.find((each) => netlist.flat.signals[each].role === "wire") ?? named[0];
  return verilog.signals[signal]?.split(".");
}

export function clockBoxesOf(design: ExportedDesign, clockOf: (signal: SignalId) => ClockNet | undefined): ClockBox[] {
  const { flat, modules } = design.netlist;
  const byScope = groupBy([...flat.signals.keys()], (signal) => flat.signals[signal].scope ?? 0);
  return byScope.flatMap((signals) => {
    const { scope = 0 } = flat.signals[signals[0]];
    const module = modules[flat.scopes[scope].module];
    const path = design.verilog.instances[scope]?.split(".");
    if (!module.blackBox || !path) return [];
    const pinsOf = (role: "input" | "output"): ClockBox["inputs"] => {
      const ports = module.ports.filter(({ signal }) => module.signals[signal].role === role);
      const clocks = ports.filter(({ signal }) => module.signals[signal].kind === "clock");
      return new Map(
        clocks.map(({ signal, name }) => [clockOf(signals[signal]), { kind: "pin", path: [...path, name] }]),
      );
    };
    return { module, path, inputs: pinsOf("input"), outputs: pinsOf("output") };
  });
}
