/** Which of the design's clocks each net of its gates is. */
import { type ClockNet, type NodeId, treeOf } from "../../hdl/backend.js";
import type { ExportedDesign } from "../export-design.js";
import { type Bit, type Gates, netsOf } from "./gates.js";
import type { SourceNames } from "./source-names.js";

/** A clock, or its inverse. It goes by its node, which is the same in a tree with other frequencies. */
export interface Phase {
  readonly node: NodeId;
  readonly isInverted: boolean;
}

function phaseOf(clock: ClockNet, isInverted = false): Phase {
  let phase = { clock, isInverted };
  while (phase.clock.kind === "inverted") phase = { clock: phase.clock.parents[0], isInverted: !phase.isInverted };
  return { node: phase.clock.node, isInverted: phase.isInverted };
}

/** The net before any global buffers, and before a PLL that only passes it on. */
export function unbuffered(gates: Gates, start: Bit): Bit {
  let net = start;
  for (let cell = gates.drivers.get(net); cell; cell = gates.drivers.get(net)) {
    const { type, connections } = cell;
    const isPassed =
      type === "SB_PLL40_2_PAD" && [connections.PLLOUTGLOBALA, connections.PLLOUTCOREA].flat().includes(net);
    const [source] = isPassed ? connections.PACKAGEPIN : type === "SB_GB" ? netsOf(cell, "input") : [];
    if (source === undefined || source === start) break;
    net = source;
  }
  return net;
}

/** By unbuffered net. Clocks inside black boxes are missing, and so are those that a model has wrong. */
export function clocksByNet(design: ExportedDesign, gates: Gates, names: SourceNames): Map<Bit, Phase> {
  const tree = treeOf(names.flat);
  const inputs = new Set(
    Object.values(gates.module.ports).flatMap(({ direction, bits }) => (direction === "input" ? bits : [])),
  );
  const phases = new Map<Bit, Phase>();
  const doubted = new Set<ClockNet | undefined>();
  for (const clock of tree.clocks) {
    const bits = clock.signals.flatMap((signal) => gates.bitOf(design.verilog.signals[signal] ?? "") ?? []);
    const nets = new Set(
      bits.filter((bit) => inputs.has(bit) || gates.drivers.has(bit)).map((bit) => unbuffered(gates, bit)),
    );
    // A model may hand its input on where the real box, such as a PLL, makes another clock.
    const isDoubted =
      nets.size > 1 || (clock.kind !== "generated" && clock.parents.some((parent) => doubted.has(parent)));
    if (isDoubted) doubted.add(clock);
    for (const net of nets) if (!phases.has(net) && (!isDoubted || inputs.has(net))) phases.set(net, phaseOf(clock));
  }

  // Synthesis may fold an inverter into the flip-flops, which leaves their clock's own wire with no net.
  for (const cell of Object.values(gates.module.cells)) {
    const net = cell.type.startsWith("SB_DFF") ? unbuffered(gates, cell.connections.C[0]) : undefined;
    if (net === undefined || phases.has(net)) continue;
    const state = names.stateOf(gates.outputNames(cell));
    const isRegister = state && "signal" in state && names.flat.signals[state.signal].role === "register";
    const clock = isRegister ? tree.ofState(state.signal) : undefined;
    if (clock && !doubted.has(clock)) phases.set(net, phaseOf(clock, cell.type.startsWith("SB_DFFN")));
  }
  return phases;
}
