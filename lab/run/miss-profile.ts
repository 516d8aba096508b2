import { recordKinds } from "../traces/records.js";
import { type Block, wideAt } from "./entries.js";
import { logDepth } from "./hardware/rig.js";

/** Where and why L1 missed. With several cores, it is of all their L1s together. */
export interface RunDetails {
  /** The run in up to 200 equal stretches, of which the last may be short. */
  readonly missesOverTime: readonly { readonly accesses: number; readonly misses: number }[];
  /** The 20 instructions that missed most, with the pc in hexadecimal. Empty if the trace has no pc. */
  readonly topPcs: readonly { readonly pc: string; readonly accesses: number; readonly misses: number }[];
  /**
   * A miss is compulsory on a core's first use of a line, capacity if a fully associative LRU cache of L1's size would
   * miss too, and otherwise conflict, which includes lines lost to prefetches and to other cores.
   */
  readonly missKinds: { readonly compulsory: number; readonly capacity: number; readonly conflict: number };
}

const missKinds = ["compulsory", "capacity", "conflict"] as const;
const mostStretches = 200;

/** Small numbers for 64-bit values, whose upper halves take few values. */
class Keys {
  private readonly highs = new Map<number, number>();

  of(low: number, high: number): number {
    if (!this.highs.has(high)) this.highs.set(high, this.highs.size);
    return (this.highs.get(high) as number) * 2 ** 32 + low;
  }
}

/** Says, for each access of one core, what kind of miss it is if the hardware misses. */
export class MissClassifier {
  private readonly keys = new Keys();
  /** A bit for each line ever used, sixteen to an entry. */
  private readonly seen = new Map<number, number>();
  /** The lines of the fully associative cache. A set keeps its order, and its iterator stays at the oldest. */
  private readonly recent = new Set<number>();
  private readonly oldest = this.recent.values();

  constructor(
    private readonly lines: number,
    private readonly lineBytes: number,
  ) {}

  classify({ kinds, addresses, length }: Block): Uint8Array {
    const { seen, recent } = this;
    const classes = new Uint8Array(length);
    for (let index = 0; index < length; index++) {
      if (kinds[index] > recordKinds.store) continue;
      const line = Math.floor(this.keys.of(addresses[2 * index], addresses[2 * index + 1]) / this.lineBytes);
      const wasRecent = recent.delete(line);
      recent.add(line);
      classes[index] = 2;
      if (wasRecent) continue;
      if (recent.size > this.lines) recent.delete(this.oldest.next().value as number);
      const [group, bit] = [Math.floor(line / 16), 1 << (line % 16)];
      const used = seen.get(group) ?? 0;
      classes[index] = used & bit ? 1 : 0;
      seen.set(group, used | bit);
    }
    return classes;
  }
}

interface Tally {
  accesses: number;
  misses: number;
}

/** Pairs the accesses that went in with the outcomes that the hardware logged. */
export class MissProfile {
  private readonly keys = new Keys();
  private readonly pcs = new Map<number, Tally & { pc: bigint }>();
  private readonly awaited: { tallies: Tally[]; classes: Uint8Array; sent: number; heard: number }[] = [];
  private kinds = { compulsory: 0, capacity: 0, conflict: 0 };
  private stretches: Tally[] = [];
  private stretchLength = 1;

  expect(core: number, block: Block, classes: Uint8Array): void {
    this.awaited[core] ??= { tallies: [], classes: new Uint8Array(logDepth), sent: 0, heard: 0 };
    const awaited = this.awaited[core];
    for (let index = 0; index < block.length; index++) {
      if (block.kinds[index] > recordKinds.store) continue;
      const key = this.keys.of(block.pcs[2 * index], block.pcs[2 * index + 1]);
      const tally = this.pcs.get(key) ?? { pc: wideAt(block.pcs, index), accesses: 0, misses: 0 };
      if (tally.accesses === 0) this.pcs.set(key, tally);
      awaited.tallies[awaited.sent % logDepth] = tally;
      awaited.classes[awaited.sent++ % logDepth] = classes[index];
    }
  }

  /** Takes the outcomes of a core's accesses, up to the `logged`th. */
  hear(core: number, log: ArrayLike<number>, logged: number): void {
    const awaited = this.awaited[core];
    for (; awaited && awaited.heard < Math.min(logged, awaited.sent); awaited.heard++) {
      const place = awaited.heard % logDepth;
      const [missed, tally, stretch] = [log[place], awaited.tallies[place], this.openStretch()];
      tally.accesses++;
      stretch.accesses++;
      if (missed === 0) continue;
      tally.misses++;
      stretch.misses++;
      this.kinds[missKinds[awaited.classes[place]]]++;
    }
  }

  /** Forgets the warm-up. */
  restart(): void {
    this.pcs.clear();
    this.kinds = { compulsory: 0, capacity: 0, conflict: 0 };
    this.stretches = [];
    this.stretchLength = 1;
  }

  details(): RunDetails {
    const worst = [...this.pcs.values()].filter(({ pc, misses }) => pc !== 0n && misses > 0);
    worst.sort((first, second) => second.misses - first.misses);
    const topPcs = worst.slice(0, 20).map((tally) => ({ ...tally, pc: `0x${tally.pc.toString(16)}` }));
    return { missesOverTime: this.stretches, topPcs, missKinds: this.kinds };
  }

  /** The stretch that takes the next access. When there are too many, neighbours merge. */
  private openStretch(): Tally {
    const { stretches } = this;
    const last = stretches[stretches.length - 1];
    if (last !== undefined && last.accesses < this.stretchLength) return last;
    if (stretches.length === mostStretches) {
      this.stretches = Array.from({ length: mostStretches / 2 }, (_, index) => {
        const [first, second] = stretches.slice(2 * index);
        return { accesses: first.accesses + second.accesses, misses: first.misses + second.misses };
      });
      this.stretchLength *= 2;
    }
    const fresh = { accesses: 0, misses: 0 };
    this.stretches.push(fresh);
    return fresh;
  }
}
