import { Bool, indexBits, Struct, UInt } from "../../hdl/index.js";

export const eventFields = (cores: number) => ({
  read: Bool,
  write: Bool,
  /** With `read` or `write`: the line had to be fetched, or its prefetch had not arrived. */
  readMiss: Bool,
  writeMiss: Bool,
  /** With `read` or `write`: whose access it is. */
  core: UInt(indexBits(cores)),
  /** With `read`: it is a prefetch of a level above. */
  forPrefetch: Bool,
  writeback: Bool,
  prefetchIssued: Bool,
  /** The first use of a prefetched line. */
  prefetchUseful: Bool,
  /** With `prefetchUseful`: the line had not arrived. */
  prefetchLate: Bool,
  /** A prefetched line has left unused. */
  prefetchUseless: Bool,
  /** A line of zeros was made, and memory was not read. */
  lineCreated: Bool,
});

/** What a cache did in this cycle, for counters. Each access is reported once, however long it waits. */
export const CacheEvents = (cores: number) => Struct(eventFields(cores));

/** The hardware type of a cache's `events` port. */
export type CacheEvents = ReturnType<typeof CacheEvents>;
