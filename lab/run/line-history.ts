/** What the miss classifier remembers of a core's lines. Neither part takes more memory for more accesses. */

/** A 64-bit value as a map's key. Nearly all fit a number, which is far quicker. */
export type Key = number | bigint;

export const keyOf = (low: number, high: number): Key =>
  high < 2 ** 21 ? high * 2 ** 32 + low : (BigInt(high) << 32n) | BigInt(low);

/** A place in a ring. */
class Link {
  older: Link = this;
  newer: Link = this;
  key: Key = -1;
}

/** The lines of a fully associative LRU cache. */
export class RecentLines {
  private readonly links = new Map<Key, Link>();
  /** Stands between the newest line and the oldest. */
  private readonly seam = new Link();

  constructor(private readonly capacity: number) {}

  /** Makes a line the newest, and says whether it was there. */
  use(key: Key): boolean {
    const { links, seam } = this;
    const found = links.get(key);
    const link = found ?? (links.size < this.capacity ? new Link() : seam.newer);
    if (!found) {
      links.delete(link.key);
      links.set(key, link);
      link.key = key;
    }
    link.older.newer = link.newer;
    link.newer.older = link.older;
    link.older = seam.older;
    link.newer = seam;
    seam.older.newer = link;
    seam.older = link;
    return found !== undefined;
  }
}

/** The two parts of a group's number, and a bit for each of its 32 lines. A slot with no bit is free. */
const slotCells = 3;

/** Every line ever used. It is a hash table of its own, since a `Map` takes ten times the room and stops at 2^24 keys. */
export class SeenLines {
  private cells: Int32Array = new Int32Array(1024 * slotCells);
  private groups = 0;

  /** Adds a line, given as its number within 4 GiB and the upper half of its address, and says whether it was there. */
  use(low: number, high: number): boolean {
    const { cells } = this;
    const slot = findSlot(cells, low >>> 5, high | 0);
    const lines = cells[slot + 2];
    const bit = 1 << (low & 31);
    cells[slot] = low >>> 5;
    cells[slot + 1] = high;
    cells[slot + 2] = lines | bit;
    if (lines === 0 && ++this.groups > 0.75 * (cells.length / slotCells)) this.grow();
    return (lines & bit) !== 0;
  }

  private grow(): void {
    const old = this.cells;
    const cells = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += slotCells) {
      if (old[from + 2] === 0) continue;
      const to = findSlot(cells, old[from], old[from + 1]);
      for (let cell = 0; cell < slotCells; cell++) cells[to + cell] = old[from + cell];
    }
    this.cells = cells;
  }
}

/** The slot of a group, or the free one where it belongs. */
function findSlot(cells: Int32Array, low: number, high: number): number {
  const mixed = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
  let slot = ((mixed ^ (mixed >>> 15)) & (cells.length / slotCells - 1)) * slotCells;
  while (cells[slot + 2] !== 0 && (cells[slot] !== low || cells[slot + 1] !== high)) {
    slot = (slot + slotCells) % cells.length;
  }
  return slot;
}
