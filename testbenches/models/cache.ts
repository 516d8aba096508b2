import { type SetOrder, softwarePolicy } from "./replacement.js";

interface Line {
  line: bigint;
  dirty: boolean;
  unused: boolean;
}

export const noCounts = () => ({
  read: 0,
  write: 0,
  readMiss: 0,
  writeMiss: 0,
  writeback: 0,
  prefetchIssued: 0,
  prefetchUseful: 0,
  prefetchLate: 0,
  prefetchUseless: 0,
  lineCreated: 0,
});

/** A cache with no time and no data: what is where, and the counts. */
export function softwareCache({
  size = 16384,
  ways = 4,
  lineBytes = 64,
  policy = "lru",
  insertion = "mip",
  prefetchInsertion = "mip",
  writeThrough = false,
  writeAllocate = true,
  zeroFill = false,
  uncachedBase = 0,
  uncachedBytes = 0,
}) {
  const makeOrder = softwarePolicy(policy, ways);
  const sets: { lines: (Line | undefined)[]; order: SetOrder }[] = Array.from(
    { length: size / ways / lineBytes },
    () => ({ lines: Array(ways).fill(undefined), order: makeOrder() }),
  );
  const counts = noCounts();
  const isUncached = (address: bigint) => address >= uncachedBase && address < uncachedBase + uncachedBytes;

  function find(address: bigint) {
    const line = address / BigInt(lineBytes);
    const set = sets[Number(line % BigInt(sets.length))];
    const way = set.lines.findIndex((held) => held?.line === line);
    return { line, set, way, held: set.lines[way] };
  }

  function bringIn(address: bigint, isPrefetch: boolean): Line {
    const { line, set } = find(address);
    const empty = set.lines.indexOf(undefined);
    const way = empty >= 0 ? empty : set.order.victim(set.lines.map((held) => held?.line ?? 0n));
    if (set.lines[way]?.dirty) counts.writeback++;
    if (set.lines[way]?.unused) counts.prefetchUseless++;
    const atBottom = (isPrefetch ? prefetchInsertion : insertion) === "lip";
    set.order.insert(way, { isPrefetch, atBottom, evicts: empty < 0 });
    set.lines[way] = { line, dirty: false, unused: isPrefetch };
    return set.lines[way];
  }

  return {
    counts,
    /** Returns whether it hit. */
    access({ address, isWrite = false, fresh = false }: { address: bigint; isWrite?: boolean; fresh?: boolean }) {
      if (isUncached(address)) return false;
      const { set, way, held } = find(address);
      let line = held;
      counts[isWrite ? "write" : "read"]++;
      if (line) {
        set.order.touch(way);
        if (line.unused) counts.prefetchUseful++;
        line.unused = false;
      } else {
        counts[isWrite ? "writeMiss" : "readMiss"]++;
        if (isWrite && !writeAllocate) return false;
        line = bringIn(address, false);
        line.dirty = fresh && zeroFill;
        if (line.dirty) counts.lineCreated++;
      }
      if (isWrite && !writeThrough) line.dirty = true;
      return held !== undefined;
    },
    prefetch(address: bigint) {
      if (isUncached(address) || find(address).held) return;
      counts.prefetchIssued++;
      bringIn(address, true);
    },
    maintain({ flush = false, invalidate = false, all = false, address = 0n }) {
      for (const { lines } of sets) {
        for (const [way, held] of lines.entries()) {
          if (!held || !(all || held.line === address / BigInt(lineBytes))) continue;
          if (flush && held.dirty) counts.writeback++;
          if (flush) held.dirty = false;
          if (invalidate && held.unused) counts.prefetchUseless++;
          if (invalidate) lines[way] = undefined;
        }
      }
    },
    residentUnused: () => sets.flatMap(({ lines }) => lines).filter((held) => held?.unused).length,
  };
}
