import { Bool, type BoolType, indexBits, Struct, type StructType, UInt, type UIntType } from "../../hdl/index.js";

type CacheEventFields = {
  read: BoolType;
  write: BoolType;
  /** With `read` or `write`: the line had to be fetched, or its prefetch had not arrived. */
  readMiss: BoolType;
  writeMiss: BoolType;
  /** With `read` or `write`: whose access it is. */
  core: UIntType;
  /** With `read`: it is a prefetch of a level above. */
  forPrefetch: BoolType;
  writeback: BoolType;
  prefetchIssued: BoolType;
  /** The first use of a prefetched line. */
  prefetchUseful: BoolType;
  /** With `prefetchUseful`: the line had not arrived. */
  prefetchLate: BoolType;
  /** A prefetched line has left unused. */
  prefetchUseless: BoolType;
  /** A line of zeros was made, and memory was not read. */
  lineCreated: BoolType;
};

/** The hardware type of a cache's `events` port. */
export type CacheEvents = StructType<CacheEventFields>;

export const eventFields = (cores: number): CacheEventFields => ({
  read: Bool,
  write: Bool,
  readMiss: Bool,
  writeMiss: Bool,
  core: UInt(indexBits(cores)),
  forPrefetch: Bool,
  writeback: Bool,
  prefetchIssued: Bool,
  prefetchUseful: Bool,
  prefetchLate: Bool,
  prefetchUseless: Bool,
  lineCreated: Bool,
});

/** What a cache did in this cycle, for counters. Each access is reported once, however long it waits. */
export const CacheEvents = (cores: number): CacheEvents => Struct(eventFields(cores));
