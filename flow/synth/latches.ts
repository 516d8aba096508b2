/** An iCE40 or an ECP5 has no latches, so each is a LUT that feeds itself. nextpnr times nothing that follows one. */
import { describeLocation, endName, locate, placesOf } from "../../hdl/backend.js";
import { DesignError } from "../../hdl/index.js";
import type { ExportedDesign } from "../export-design.js";
import { type Bit, type Cell, clockPins, type Gates, netsOf } from "./gates.js";
import type { Mapped } from "./mapping.js";
import type { SourceNames } from "./source-names.js";

const logic = /^SB_(LUT4|CARRY|GB)$/;
/** The cells that only lead off the chip. No path to a pin is timed anyway. */
const pinCells = /^SB_(IO|IO_OD|RGBA_DRV)$/;

/** Every name of a latch's bit. */
export function namesOfLatch(gates: Gates, net: string): string[] {
  return [net.replace(/\[\d+\]$/, ""), ...(gates.names.get(gates.bitOf(net) ?? -1) ?? [])];
}

export function latchWarning(design: ExportedDesign, mapped: Mapped, names: SourceNames): string[] {
  const { length } = mapped.latches;
  if (length === 0) return [];
  const others = length > 1 ? ` The design has ${length} bits of latches.` : "";
  return [
    `${describeLatch(design, mapped, names, mapped.latches[0])} is a LUT that feeds itself, as this chip has no latches. ` +
      `It has no power-up value, it may glitch, and no path into or out of it is timed.${others}`,
  ];
}

/** Whether the router must be told to ignore loops. That may cost no path between flip-flops its timing. */
export function hasHarmlessLoops(design: ExportedDesign, mapped: Mapped, names: SourceNames): boolean {
  const { gates } = mapped;
  const untimed = netsAfterLoops(gates);
  const sampled = Object.values(gates.module.cells)
    .filter(({ type }) => !logic.test(type) && !pinCells.test(type))
    .flatMap(({ connections }) =>
      Object.entries(connections).flatMap(([pin, bits]) => (clockPins.includes(pin) ? [] : bits)),
    )
    .find((bit) => untimed.has(bit));
  if (sampled === undefined) return untimed.size > 0;

  const cone = new Set([sampled]);
  for (const net of cone) {
    for (const bit of netsOf(gates.drivers.get(net) as Cell, "input")) if (untimed.has(bit)) cone.add(bit);
  }
  const latch = mapped.latches.find((net) => cone.has(gates.bitOf(net) ?? -1)) ?? mapped.latches[0];
  const cause = latch
    ? `${describeLatch(design, mapped, names, latch)} is a LUT that feeds itself`
    : "A black box has a loop of logic";
  throw new DesignError(
    `${cause} on an iCE40, and nextpnr cannot time the flip-flops that follow it. ` +
      "Use a register in its place, or get the costs alone with --no-route.",
  );
}

/** The outputs of the logic that is in a loop, or that follows one. */
function netsAfterLoops(gates: Gates): Set<Bit> {
  const isLogic = (cell: Cell | undefined): boolean => cell !== undefined && logic.test(cell.type);
  const cells = Object.values(gates.module.cells).filter(isLogic);
  const waits = new Map(
    cells.map((cell) => [cell, netsOf(cell, "input").filter((bit) => isLogic(gates.drivers.get(bit))).length]),
  );
  const settled = new Set(cells.filter((cell) => waits.get(cell) === 0));
  for (const cell of settled) {
    for (const reader of netsOf(cell, "output").flatMap((bit) => gates.readers.get(bit) ?? [])) {
      const left = (waits.get(reader) ?? 0) - 1;
      waits.set(reader, left);
      if (left === 0) settled.add(reader);
    }
  }
  return new Set(cells.filter((cell) => !settled.has(cell)).flatMap((cell) => netsOf(cell, "output")));
}

function describeLatch({ netlist }: ExportedDesign, { gates }: Mapped, names: SourceNames, net: string): string {
  const { flat } = netlist;
  const aliases = namesOfLatch(gates, net);
  const state = names.stateOf(aliases);
  const signal = state && "signal" in state ? flat.signals[state.signal] : undefined;
  const location = locate(
    signal?.origin,
    ...placesOf(flat, signal?.scope ?? names.ownScopeAround(names.makerOf(aliases))),
  );
  const name = signal ? endName(netlist, { named: signal }) : aliases[0];
  return `${location ? `${describeLocation(location)}: ` : ""}The latch ${name}`;
}
