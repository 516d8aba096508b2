import { elaborate, reviewDesign, supplyingFrequencies } from "../../hdl/backend.js";
import type { Module, WarningOptions } from "../../hdl/index.js";
import type { Speeds } from "../clock-speeds.js";
import { type ExportedDesign, exportNetlist, type Synthesizer } from "../export-design.js";
import type { SynthesisTarget } from "../synth/targets.js";
import type { AnyBoard, PinMap } from "./board.js";
import { boardTop, type PlacedPin } from "./board-top.js";
import { chipOf } from "./chips.js";
import { requireOscillatorWithin } from "./oscillator.js";
import { findPadPll, withPadPll } from "./pad-pll.js";
import { requirePllFamily } from "./plls.js";
import { isOnOscillator } from "./wiring.js";

export interface ChipOptions extends WarningOptions {
  /** The family that it is for, if that is known. A board's own counts first. */
  readonly target?: SynthesisTarget | "intel";
  readonly board?: AnyBoard;
  readonly pins?: PinMap;
  readonly mhz?: Speeds;
  readonly synthesizer?: Synthesizer;
}

export interface ChipDesign {
  readonly design: ExportedDesign;
  /** None without a board. */
  readonly pins: readonly PlacedPin[];
  readonly warnings: readonly string[];
}

/** A design as it goes on a chip: inside a board's top, if there is a board. */
export function exportForChip(module: Module, options: ChipOptions): ChipDesign {
  const { mhz, board, pins = {} } = options;
  const mhzOf = (clock: string, isImplicit: boolean): number | undefined => {
    if (board && (isImplicit || isOnOscillator(board, pins, clock))) return undefined;
    return typeof mhz === "number" ? mhz : mhz?.[clock];
  };
  return supplyingFrequencies(module, mhzOf, (top) => exportAsStated(top, options));
}

function exportAsStated(module: Module, { target, board, pins, strict, warn, synthesizer }: ChipOptions): ChipDesign {
  const top = board && boardTop(module, board, pins);
  const netlist = elaborate(top?.module ?? module, { valueOrigins: true });
  const family = board ? chipOf(board).target : target;
  if (family) requirePllFamily(netlist, family, board);
  reviewDesign(netlist, { strict, warn });
  if (!board || !top) return { design: exportNetlist(netlist, synthesizer), pins: [], warnings: [] };

  requireOscillatorWithin(board, netlist.flat);
  const pll = findPadPll(netlist, board, (port) => top.pinsOf(port)[0]?.pin);
  const design = exportNetlist(pll ? withPadPll(netlist, board, pll) : netlist, synthesizer);
  const placed = design.netlist.flat.ports.flatMap((port, index) => {
    const { pad, signal } = port;
    const direction = pad ? "inout" : (design.netlist.flat.signals[signal].role as "input" | "output");
    const bits = pad && pad.part !== "in" ? [] : top.pinsOf(port);
    const nameOf = (bit: number): string => design.verilog.ports[index] + (bits.length > 1 ? `[${bit}]` : "");
    return bits.map((pin, bit): PlacedPin => ({ ...pin, port: nameOf(bit), direction }));
  });
  return { design, pins: placed, warnings: top.warnings };
}
