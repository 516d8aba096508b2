import type { MemoryPort } from "../../../generators/index.js";
import { type Bool, connect, fire, Struct, type Target, type UInt, type Value } from "../../../hdl/index.js";
import { Count, total, totalWait } from "./counting.js";

/** Each count of a cache, and the event that it counts. */
const eventsCounted = {
  reads: "read",
  writes: "write",
  readMisses: "readMiss",
  writeMisses: "writeMiss",
  writebacks: "writeback",
  prefetchesIssued: "prefetchIssued",
  prefetchesUseful: "prefetchUseful",
  prefetchesLate: "prefetchLate",
  prefetchesUseless: "prefetchUseless",
  linesCreated: "lineCreated",
  upgrades: "upgrade",
  flushes: "flush",
  invalidations: "invalidation",
} as const;

/** The share of two of those that prefetches of the level above account for. */
const prefetchShares = { readsForPrefetch: "read", readMissesForPrefetch: "readMiss" } as const;

type CountName = keyof typeof eventsCounted | keyof typeof prefetchShares;

/** What one cache did. */
export type CacheCounts = Record<CountName, number>;

/** A cache's `events` port. It need not have them all. */
export type Events = Partial<Record<(typeof eventsCounted)[keyof typeof eventsCounted] | "forPrefetch", Bool>>;

export const CacheCounters = Struct(
  Object.fromEntries(Object.keys({ ...eventsCounted, ...prefetchShares }).map((name) => [name, Count])) as Record<
    CountName,
    typeof Count
  >,
);

export function countEvents(counters: Target<typeof CacheCounters>, events: Events): void {
  for (const [name, event] of Object.entries(eventsCounted)) {
    const happened = events[event];
    counters[name as CountName].set(happened ? total(happened) : 0);
  }
  for (const [name, event] of Object.entries(prefetchShares)) {
    const happened = events.forPrefetch && events[event]?.and(events.forPrefetch);
    counters[name as CountName].set(happened ? total(happened) : 0);
  }
}

export const TrafficCounters = Struct({ reads: Count, writes: Count, answers: Count, latency: Count });

/** Counts the whole bursts that pass a port, and the cycles from taking each read to its last beat. */
export function countTraffic(counters: Target<typeof TrafficCounters>, port: Value<MemoryPort>, now: UInt): void {
  const { req, resp } = port;
  const { id, address, length, isWrite, mask } = req.bits;
  const isFirstBeat = address.shr(Math.log2(mask.width)).truncate(length.width).and(length).eq(0);
  const reading = fire(req).and(isWrite.not());
  const answering = fire(resp).and(resp.bits.last);
  connect(counters, {
    reads: total(reading),
    writes: total(fire(req).and(isWrite).and(isFirstBeat)),
    answers: total(answering),
    latency: totalWait(now, { valid: reading, id }, { valid: answering, id: resp.bits.id }),
  });
}
