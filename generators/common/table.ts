import {
  Bool,
  connect,
  indexBits,
  memory,
  mux,
  type Type,
  UInt,
  type Value,
  when,
  wire,
  zero,
} from "../../hdl/index.js";
import { indexSweep } from "./index-sweep.js";

/** A block RAM that reset clears. Made by `table`. */
export interface Table<T extends Type> {
  /** Low for the first `entries` cycles after reset. Until then writes are ignored and reads give the cleared value. */
  readonly ready: Bool;
  /** The entry in the next cycle, including a write made in this one. It holds while `enable` is low. */
  read(index: UInt, options?: { enable?: Bool }): Value<T>;
  /** Writes an entry. All calls share one port: in each cycle, the last one whose `when` holds wins. */
  write(index: UInt, value: Value<T>): void;
}

/** A table for read-modify-write: read in one cycle and write in the next, back to back, even on the same entry. */
export function table<T extends Type>(
  type: T,
  { entries, cleared = zero(type), name }: { entries: number; cleared?: Value<T>; name?: string },
): Table<T> {
  const rows = memory(type, { depth: entries, readDuringWrite: "new", name });
  const clearing = indexSweep(entries);
  const writing = wire(Bool);
  const writeIndex = wire(UInt(indexBits(entries)));
  const writeValue = wire(type);
  writing.set(false);
  writeIndex.set(0);
  connect(writeValue, cleared);
  when(clearing.active.or(writing), () =>
    rows.write(mux(clearing.active, clearing.index, writeIndex), mux(clearing.active, cleared, writeValue)),
  );

  return {
    ready: clearing.active.not(),
    // Reading the row being cleared gives the cleared value with no mux on the data.
    read: (index, options) => rows.read(mux(clearing.active, clearing.index, index), options),
    write(index, value) {
      writing.set(true);
      writeIndex.set(index);
      connect(writeValue, value);
    },
  };
}
