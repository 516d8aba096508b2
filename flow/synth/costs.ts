import { locate, type SourceLocation } from "../../hdl/backend.js";
import type { ExportedDesign } from "../export-design.js";
import { type Cell, type Gates, netsOf } from "./gates.js";
import { namesOfLatch } from "./latches.js";
import type { Mapped } from "./mapping.js";
import type { SourceNames } from "./source-names.js";
import { holdsState, isRam, noResources, priceOf, type Resources } from "./targets.js";

/** What one instance takes, without the instances inside it. */
export interface ModuleCost extends Resources {
  /** The path of instance names. The top's is empty. */
  readonly instance: string;
  readonly module: string;
  readonly latchBits: number;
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
export function costsByModule({ gates, latches }: Mapped, names: SourceNames): ModuleCost[] {
  const costs = new Map<number, ModuleCost>();
  const holders = latches.map((net) => ownerOfState(names, namesOfLatch(gates, net)) ?? 0);
  for (const [instance, scope] of [...names.scopes].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const { module } = names.tree[scope];
    costs.set(scope, {
      instance,
      module,
      ...noResources(),
      latchBits: holders.filter((each) => each === scope).length,
    });
  }
  const owners = findOwners(gates, names);
  for (const cell of Object.values(gates.module.cells)) {
    const price = priceOf(cell.type);
    const cost = costs.get(owners.get(cell) ?? 0);
    if (price && cost) cost[price.resource] += price.count;
  }
  return [...costs.values()];
}

function ownerOfState(names: SourceNames, aliases: readonly string[]): number | undefined {
  const state = names.stateOf(aliases)?.name ?? names.innerRegisterOf(aliases);
  if (state) return names.scopeOf(state);
  // Other state is a black box's, even if its output comes back to an input of that box.
  const inBoxes = aliases.filter((name) => names.boxes.has(names.scopeOf(name)));
  const output = inBoxes.find((name) => names.isOutput(name));
  return names.makerOf(inBoxes) ?? (output === undefined ? names.makerOf(aliases) : names.scopeOf(output));
}

/** A RAM, a DSP and a cell that a black box places by hand keep the path of their instance in their names. */
function ownerByName(names: SourceNames, cellName: string): number | undefined {
  const [, flattened] = /\$flatten((?:\\[^$]+\.)+)\$/.exec(cellName) ?? [];
  if (flattened !== undefined) return names.scopeOf(flattened.replaceAll("\\", ""));
  return cellName.startsWith("$") ? undefined : names.scopeOf(`${cellName}.`);
}

/** A cell belongs to the instance whose state or output it drives. One that drives neither goes with its reader. */
function findOwners(gates: Gates, names: SourceNames): Map<Cell, number> {
  const owners = new Map<Cell, number>();
  for (const [cellName, cell] of Object.entries(gates.module.cells)) {
    const driven = gates.outputNames(cell);
    const owner =
      ownerByName(names, cellName) ??
      (holdsState(cell.type) || cell.type.startsWith("SRL") ? ownerOfState(names, driven) : undefined) ??
      (driven.some((name) => names.isOutput(name)) ? names.makerOf(driven) : undefined);
    if (owner !== undefined) owners.set(cell, owner);
  }
  for (const [cell, scope] of owners) {
    for (const bit of netsOf(cell, "input")) {
      const driver = gates.drivers.get(bit);
      if (driver && !owners.has(driver)) owners.set(driver, scope);
    }
  }
  return owners;
}

/** Leaves out the memories that synthesis removed, such as those that only checks read. */
export function costsByMemory(
  { netlist: { flat }, verilog }: ExportedDesign,
  { gates, memories }: Mapped,
  names: SourceNames,
): MemoryCost[] {
  const storages = new Map<string | undefined, MemoryCost["storage"]>([...memories].map((name) => [name, "logic"]));
  for (const [name, cell] of Object.entries(gates.module.cells)) {
    if (isRam(cell.type)) {
      storages.set(names.memoryOf(name)?.name, priceOf(cell.type)?.resource === "luts" ? "LUT RAM" : "block RAM");
    } else if (holdsState(cell.type)) {
      // Yosys makes registers of some memories as it reads them.
      for (const word of gates.outputNames(cell).flatMap((each) => names.memoryOf(each) ?? [])) {
        if (!storages.has(word.name)) storages.set(word.name, "logic");
      }
    }
  }
  const readAtOnce = new Set(flat.nodes.map(({ memory }) => memory));
  return flat.memories.flatMap(({ width, depth, origin }, index) => {
    const name = verilog.memories[index];
    const storage = storages.get(name);
    if (name === undefined || storage === undefined) return [];
    return [{ name, bits: width * depth, synchronous: !readAtOnce.has(index), storage, location: locate(origin) }];
  });
}
