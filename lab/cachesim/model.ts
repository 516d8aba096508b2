/** The study's hierarchy in software, for the design search alone. */
import type { CachesimSettings } from "./settings.js";

interface Block {
  line: bigint;
  /** Under LRU a time, and under LFU a count of uses. The lowest leaves first. */
  worth: number;
  dirty: boolean;
  readonly set: CacheSet;
}

interface CacheSet {
  readonly blocks: Block[];
  recent?: Block;
}

export class Level {
  private readonly blocks = new Map<bigint, Block>();
  private readonly sets: CacheSet[];
  private readonly setMask: bigint;
  private readonly ways: number;
  private readonly isLfu: boolean;
  private clock = 0;

  constructor(c: number, s: number, { b, policy }: CachesimSettings) {
    this.sets = Array.from({ length: 2 ** (c - b - s) }, () => ({ blocks: [] }));
    this.setMask = BigInt(this.sets.length - 1);
    this.ways = 2 ** s;
    this.isLfu = policy === "lfu";
  }

  has(line: bigint): boolean {
    return this.blocks.has(line);
  }

  /** Returns whether the line was there. */
  touch(line: bigint, dirties = false): boolean {
    const block = this.blocks.get(line);
    if (!block) return false;
    block.worth = this.isLfu ? block.worth + 1 : ++this.clock;
    block.dirty ||= dirties;
    block.set.recent = block;
    return true;
  }

  /** Returns the victim, if it was dirty. */
  insert(line: bigint, { dirty = false, isPrefetch = false, atBottom = false }): bigint | undefined {
    const set = this.sets[Number(line & this.setMask)];
    const worth = this.isLfu ? Number(!isPrefetch) : ++this.clock * (atBottom ? -1 : 1);
    const block = { line, worth, dirty, set };
    const place = set.blocks.length < this.ways ? set.blocks.length : this.victimIn(set);
    const victim: Block | undefined = set.blocks[place];
    if (victim) this.blocks.delete(victim.line);
    this.blocks.set(line, block);
    set.blocks[place] = block;
    if (!atBottom) set.recent = block;
    return victim?.dirty ? victim.line : undefined;
  }

  private victimIn({ blocks, recent }: CacheSet): number {
    const spared = this.isLfu && blocks.length > 1 ? recent : undefined;
    let lowest = blocks[0] === spared ? 1 : 0;
    for (let way = lowest + 1; way < blocks.length; way++) {
      const [block, best] = [blocks[way], blocks[lowest]];
      if (block.worth > best.worth || block === spared) continue;
      if (block.worth < best.worth || block.line < best.line) lowest = way;
    }
    return lowest;
  }
}

/** An L2 and its prefetcher. Several can stand below one L1, which does not depend on them. */
export class SecondLevel {
  readonly counts = { l2Writes: 0, l2ReadMisses: 0, l2Prefetches: 0 };
  private readonly level: Level;
  private previous = 0n;

  constructor(readonly settings: CachesimSettings) {
    this.level = new Level(settings.c2, settings.s2, settings);
  }

  /** One miss of L1: its read, and then the write-back of its victim. */
  serve(line: bigint, victim: bigint | undefined): void {
    if (!this.level.touch(line)) this.miss(line);
    if (victim === undefined) return;
    this.counts.l2Writes++;
    this.level.touch(victim);
  }

  private miss(line: bigint): void {
    const { prefetcher, insertion, b } = this.settings;
    this.counts.l2ReadMisses++;
    this.level.insert(line, {});
    if (prefetcher === "none") return;
    const target = BigInt.asUintN(64 - b, line + (prefetcher === "strided" ? line - this.previous : 1n));
    this.previous = line;
    if (this.level.has(target)) return;
    this.counts.l2Prefetches++;
    this.level.insert(target, { isPrefetch: true, atBottom: insertion === "lip" });
  }
}
