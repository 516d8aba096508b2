import { recordKinds } from "../traces/records.js";
import { type Block, wideAt } from "./entries.js";
import { logDepth } from "./hardware/rig.js";
import { type Key, keyOf, RecentLines, SeenLines } from "./line-history.js";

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

/** Says, for each access of one core, what kind of miss it is if the hardware misses. */
export class MissClassifier {
  private readonly seen = new SeenLines();
  private readonly recent: RecentLines;
  private readonly offsetBits: number;

  constructor(lines: number, lineBytes: number) {
    this.recent = new RecentLines(lines);
    this.offsetBits = Math.log2(lineBytes);
  }

  /** Gives places in `missKinds`. */
  classify({ kinds, addresses, length }: Block): Uint8Array {
    const { seen, recent, offsetBits } = this;
    const classes = new Uint8Array(length);
    for (let index = 0; index < length; index++) {
      if (kinds[index] > recordKinds.store) continue;
      const low = addresses[2 * index] >>> offsetBits;
      const high = addresses[2 * index + 1];
      classes[index] = recent.use(keyOf(low, high)) ? 2 : Number(seen.use(low, high));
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
  private readonly pcs = new Map<Key, Tally & { pc: bigint }>();
  private readonly awaited: { tallies: Tally[]; classes: Uint8Array; sent: number; heard: number }[] = [];
  private kinds = { compulsory: 0, capacity: 0, conflict: 0 };
  private stretches: Tally[] = [];
  private stretchLength = 1;

  expect(core: number, block: Block, classes: Uint8Array): void {
    this.awaited[core] ??= { tallies: [], classes: new Uint8Array(logDepth), sent: 0, heard: 0 };
    const awaited = this.awaited[core];
    for (let index = 0; index < block.length; index++) {
      if (block.kinds[index] > recordKinds.store) continue;
      const key = keyOf(block.pcs[2 * index], block.pcs[2 * index + 1]);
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
