import type { CachesimSettings } from "./settings.js";

/** What the two levels counted. */
export interface CachesimCounts {
  readonly reads: number;
  readonly writes: number;
  readonly l1Misses: number;
  readonly l2Writes: number;
  readonly l2ReadMisses: number;
  readonly l2Prefetches: number;
}

/** The counts of one configuration, and what the course's formulas make of them. Times are in nanoseconds. */
export interface CachesimResult extends CachesimCounts {
  readonly settings: CachesimSettings;
  readonly l1AccessTime: number;
  readonly l2AccessTime: number;
  /** Both levels' tags, valid bits and dirty bits. */
  readonly tagBits: number;
}

const memoryTime = 100;
const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

export function withTimes(settings: CachesimSettings, counts: CachesimCounts): CachesimResult {
  const { b, c1, s1, c2, s2, hasL2 } = settings;
  const hitTime = (base: number, step: number, c: number, s: number): number =>
    base + step * (c - b - s) + step * (Math.max(3, s) - 3);
  const l2AccessTime = (hasL2 ? hitTime(4, 0.3, c2, s2) : 0) + ratio(counts.l2ReadMisses, counts.l1Misses) * memoryTime;
  const l1AccessTime = hitTime(1, 0.15, c1, s1) + ratio(counts.l1Misses, counts.reads + counts.writes) * l2AccessTime;
  const tagBits = 2 ** (c1 - b) * (66 - c1 + s1) + (hasL2 ? 2 ** (c2 - b) * (65 - c2 + s2) : 0);
  return { settings, ...counts, l1AccessTime, l2AccessTime, tagBits };
}

/** As C's `%.3f`, which rounds an exact tie to even. */
export function threeDecimals(value: number): string {
  const isTie = Number.isInteger(value * 16) && !Number.isInteger(value * 8);
  return (isTie && Math.floor(value * 1000) % 2 === 0 ? value - 0.0001 : value).toFixed(3);
}

/** A result in the words of the course's own simulator. */
export function formatCachesim(result: CachesimResult): string {
  const { settings, reads, writes, l1Misses, l2ReadMisses } = result;
  const { b, policy } = settings;
  const accesses = reads + writes;
  const level = (c: number, s: number): string =>
    `(C,B,S): (${c},${b},${s}). Replacement policy: ${policy.toUpperCase()}.`;
  const insertion = `prefetcher. Prefetch insertion policy: ${settings.insertion.toUpperCase()}.`;
  const prefetcher = { none: "Prefetcher disabled.", "plus-one": `+1 ${insertion}`, strided: `Strided ${insertion}` };
  return [
    "Cache Settings",
    "--------------",
    `L1 ${level(settings.c1, settings.s1)} ${prefetcher.none}`,
    settings.hasL2 ? `L2 ${level(settings.c2, settings.s2)} ${prefetcher[settings.prefetcher]}` : "L2 disabled",
    "",
    "Cache Statistics",
    "----------------",
    `Reads: ${reads}`,
    `Writes: ${writes}`,
    "",
    `L1 accesses: ${accesses}`,
    `L1 hits: ${accesses - l1Misses}`,
    `L1 misses: ${l1Misses}`,
    `L1 hit ratio: ${threeDecimals(ratio(accesses - l1Misses, accesses))}`,
    `L1 miss ratio: ${threeDecimals(ratio(l1Misses, accesses))}`,
    `L1 average access time (AAT): ${threeDecimals(result.l1AccessTime)}`,
    "",
    `L2 reads: ${l1Misses}`,
    `L2 writes: ${result.l2Writes}`,
    `L2 read hits: ${l1Misses - l2ReadMisses}`,
    `L2 read misses: ${l2ReadMisses}`,
    `L2 prefetches: ${result.l2Prefetches}`,
    `L2 read hit ratio: ${threeDecimals(ratio(l1Misses - l2ReadMisses, l1Misses))}`,
    `L2 read miss ratio: ${threeDecimals(ratio(l2ReadMisses, l1Misses))}`,
    `L2 average access time (AAT): ${threeDecimals(result.l2AccessTime)}`,
  ].join("\n");
}
