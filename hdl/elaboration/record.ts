/** What a body said, as opposed to the logic that it came to. It is kept beside the netlist, which stays plain data. */
import type { NetModule, SignalId } from "../netlist/netlist.js";
import type { Cell, ModuleBuilder } from "./builder.js";
import type { Expression } from "./expression.js";

export interface ModuleRecord {
  readonly builder: ModuleBuilder;
  /** Indices into the module's `signals`. An implicit port that nothing reads has none. */
  readonly signalIds: ReadonlyMap<Cell, SignalId>;
  /** The value of each wire, output and child's input, and the next value of each register. */
  readonly drivers: ReadonlyMap<Cell, Expression>;
}

const records = new WeakMap<NetModule, ModuleRecord>();

export function keepRecord(module: NetModule, record: ModuleRecord): void {
  records.set(module, record);
}

/** The record of one of `Netlist.modules`. A module that a pass has rewritten has none. */
export function recordOf(module: NetModule): ModuleRecord | undefined {
  return records.get(module);
}
