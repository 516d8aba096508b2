import { locate, type SourceLocation } from "../../hdl/backend.js";
import type { ExportedDesign } from "../export-design.js";
import { type Cell, type Gates, netsOf } from "./gates.js";
import type { SourceNames } from "./source-names.js";
import { holdsState, isRam, noResources, priceOf, type Resources } from "./targets.js";

/** What one instance takes, without the instances inside it. */
export interface ModuleCost extends Resources {
  /** The path of instance names. The top's is empty. */
  readonly instance: string;
  readonly module: string;
}

/** Where synthesis put a memory. */
export interface MemoryCost {
  readonly name: string;
  readonly bits: number;
  /** Whether it is read only by `read`, as block RAM requires, and never by `readAsync`. */
  readonly synchronous: boolean;
  readonly storage: "block RAM" | "LUT RAM" | "logic";
  readonly location?: SourceLocation;
}

/** The parts add up to the whole, since they are counted on the one flattened and optimised netlist. */
export function costsByModule({ netlist }: ExportedDesign, gates: Gates, names: SourceNames): ModuleCost[] {
  const costs = new Map<number, ModuleCost>();
  for (const [instance, scope] of [...names.scopes].sort(([a], [b]) => (a < b ? -1 : 1))) {
    costs.set(scope, { instance, module: netlist.modules[netlist.flat.scopes[scope].module].name, ...noResources() });
  }
  const owners = findOwners(gates, names);
  for (const cell of Object.values(gates.module.cells)) {
    const price = priceOf(cell.type);
    const cost = costs.get(owners.get(cell) ?? 0);
    if (price && cost) cost[price.resource] += price.count;
  }
  return [...costs.values()];
}

/** A cell belongs to the instance whose state or output it drives. One that drives neither goes with its reader. */
function findOwners(gates: Gates, names: SourceNames): Map<Cell, number> {
  const owners = new Map<Cell, number>();
  for (const [cellName, cell] of Object.entries(gates.module.cells)) {
    const driven = gates.outputNames(cell);
    const state = holdsState(cell.type) ? (names.memoryOf(cellName) ?? names.stateOf(driven)) : undefined;
    const outputs = driven.filter((name) => names.flat.signals[names.signals.get(name) ?? -1]?.role === "output");
    // Scopes are numbered outermost first, and an output may pass up through several.
    const scopes = (state ? [state.name] : outputs).map((name) => names.scopeOf(name));
    if (scopes.length > 0) owners.set(cell, Math.max(...scopes));
  }
  for (const [cell, scope] of owners) {
    for (const bit of netsOf(cell, "input")) {
      const driver = gates.drivers.get(bit);
      if (driver && !owners.has(driver)) owners.set(driver, scope);
    }
  }
  return owners;
}

export function costsByMemory(
  { netlist: { flat }, verilog }: ExportedDesign,
  gates: Gates,
  names: SourceNames,
): MemoryCost[] {
  const storages = new Map<string | undefined, MemoryCost["storage"]>();
  for (const [name, { type }] of Object.entries(gates.module.cells)) {
    if (!isRam(type)) continue;
    storages.set(names.memoryOf(name)?.name, priceOf(type)?.resource === "luts" ? "LUT RAM" : "block RAM");
  }
  const readAtOnce = new Set(flat.nodes.map(({ memory }) => memory));
  return flat.memories.flatMap(({ width, depth, origin }, index) => {
    const name = verilog.memories[index];
    if (name === undefined) return [];
    const storage = storages.get(name) ?? "logic";
    return [{ name, bits: width * depth, synchronous: !readAtOnce.has(index), storage, location: locate(origin) }];
  });
}
