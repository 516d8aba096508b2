import { at, Bool, cat, indexBits, lit, memory, pack, Struct, UInt, unpack, Vec, when, wire } from "../../hdl/index.js";
import { bitsOf } from "../common/encoders.js";
import type { Geometry } from "./geometry.js";

/** The lines' data: one read port and one write port, each a beat wide. Later calls in a cycle win. */
export interface DataStore {
  /** The beat last read, from the next cycle until the next read. */
  readonly beat: UInt;
  read(row: UInt): void;
  /** Writes the bytes of `mask`, or all of them. */
  write(row: UInt, beat: UInt, mask?: UInt): void;
}

/** The row of the data store that holds a beat of a way, in the set of `address`. */
export function rowOf(geometry: Geometry, way: UInt, address: UInt, beat: UInt = geometry.beatOf(address)): UInt {
  return cat(way, geometry.setOf(address), beat);
}

/** One word of a beat. */
export function wordIn({ lanes, wordBits }: Geometry, beat: UInt, lane: UInt): UInt {
  return at(unpack(Vec(lanes, UInt(wordBits)), beat), lane);
}

/** A request's word in every lane of a beat, and the mask that picks its own. */
export function spread(
  geometry: Geometry,
  word: { address: UInt; data: UInt; mask: UInt },
): { data: UInt; mask: UInt } {
  const firstByte = cat(geometry.laneOf(word.address), lit(UInt(indexBits(word.mask.width)), 0));
  return {
    data: pack(Array.from({ length: geometry.lanes }, () => word.data)),
    mask: word.mask.extend(geometry.beatBits / 8).shl(firstByte),
  };
}

/** With `readsWrites`, a row may be read as it is written, and shows the new bytes. */
export function dataStore(
  { sets, ways, beats, beatBits }: Geometry,
  { storeData, readsWrites }: { storeData: boolean; readsWrites: boolean },
): DataStore {
  if (!storeData) return { beat: lit(UInt(beatBits), 0), read() {}, write() {} };
  const depth = sets * ways * beats;
  const Row = UInt(indexBits(depth));
  const Bytes = Vec(beatBits / 8, UInt(8));
  const everyByte = lit(UInt(beatBits / 8), 0).not();
  const data = memory(Bytes, { depth, readDuringWrite: readsWrites ? "new" : "forbidden", name: "data" });

  const readPort = wire(Struct({ enable: Bool, row: Row }));
  const writePort = wire(Struct({ enable: Bool, row: Row, beat: UInt(beatBits), mask: UInt(beatBits / 8) }));
  for (const leaf of [readPort.row, writePort.row, writePort.beat, writePort.mask]) leaf.set(0);
  readPort.enable.set(false);
  writePort.enable.set(false);
  when(writePort.enable, () =>
    data.write(writePort.row, unpack(Bytes, writePort.beat), { mask: bitsOf(writePort.mask) }),
  );

  const bytes = data.read(readPort.row, { enable: readPort.enable });

  return {
    beat: pack(bytes),
    read(row) {
      readPort.enable.set(true);
      readPort.row.set(row);
    },
    write(row, beat, mask = everyByte) {
      writePort.enable.set(true);
      writePort.row.set(row);
      writePort.beat.set(beat);
      writePort.mask.set(mask);
    },
  };
}
