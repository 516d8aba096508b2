import type { FillEvent } from "./bench.js";

interface Entry {
  unused: boolean;
  arrived: boolean;
}

const sets = 64n;
const ways = 4;

/** Just enough of a cache to give a prefetcher events that follow from its own requests. It counts nothing. */
export class StandInCache {
  private readonly sets = Array.from({ length: Number(sets) }, () => new Map<bigint, Entry>());
  private readonly fetches: { due: number; entry: Entry; fill: FillEvent }[] = [];

  constructor(private readonly latency = 100) {}

  access(line: bigint, cycle: number): { hit: boolean; prefetchHit: boolean } {
    const set = this.sets[Number(line % sets)];
    const entry = set.get(line);
    if (entry === undefined) {
      this.fetch(line, false, cycle);
      return { hit: false, prefetchHit: false };
    }
    const prefetchHit = entry.unused;
    entry.unused = false;
    set.delete(line);
    set.set(line, entry);
    return { hit: entry.arrived || !prefetchHit, prefetchHit };
  }

  prefetch(lines: readonly bigint[], cycle: number): void {
    for (const line of lines) if (!this.sets[Number(line % sets)].has(line)) this.fetch(line, true, cycle);
  }

  /** The next line to have arrived by this cycle. */
  arrival(cycle: number): FillEvent | undefined {
    const [first] = this.fetches;
    if (first === undefined || first.due > cycle) return undefined;
    this.fetches.shift();
    first.entry.arrived = true;
    return first.fill;
  }

  private fetch(line: bigint, wasPrefetch: boolean, cycle: number): void {
    const set = this.sets[Number(line % sets)];
    const evicted = set.size === ways ? set.keys().next().value : undefined;
    if (evicted !== undefined) set.delete(evicted);
    const entry = { unused: wasPrefetch, arrived: false };
    set.set(line, entry);
    this.fetches.push({ due: cycle + this.latency, entry, fill: { line, wasPrefetch, evicted } });
  }
}
