import { type Leaf, offsetsOf, slotsOf } from "./leaf.js";
import type { Agent } from "./scheduler.js";
import type { Signals } from "./signals.js";

/** Values cycle by cycle, as a table with a row for each signal. */
export interface Waveform {
  /** Each cycle that has ended since the waveform was started, as it stood just before its edge. */
  toString(): string;
}

interface Column {
  readonly cycle: number;
  readonly words: Uint32Array;
}

/** The last few cycles of some ports, kept for the message of a failure. */
export class Samples {
  private readonly slots: Int32Array;
  private readonly ring: Uint32Array;
  private readonly cycles: Float64Array;
  private next = 0;

  constructor(
    private readonly words: Uint32Array,
    private readonly leaves: readonly Leaf[],
    readonly depth: number,
  ) {
    this.slots = slotsOf(leaves);
    this.ring = new Uint32Array(depth * this.slots.length);
    this.cycles = new Float64Array(depth).fill(-1);
  }

  /** Copies the values, which must be settled. This runs in every cycle of a test. */
  take(cycle: number): void {
    const { slots, ring, words, next } = this;
    const start = next * slots.length;
    for (let index = 0; index < slots.length; index++) ring[start + index] = words[slots[index]];
    this.cycles[next] = cycle;
    this.next = next + 1 === this.depth ? 0 : next + 1;
  }

  clear(): void {
    this.cycles.fill(-1);
  }

  /** The cycles that lead without a gap to `cycle`, which is read live if `isLive`. Marks the rows of `culprits`. */
  table(cycle: number, isLive: boolean, culprits: readonly Leaf[] = []): string {
    if (this.depth === 0) return "";
    const stride = this.slots.length;
    const columns: Column[] = isLive
      ? [{ cycle, words: Uint32Array.from(this.slots, (slot) => this.words[slot]) }]
      : [];
    for (let earlier = cycle - columns.length; earlier >= 0; earlier--) {
      const index = this.cycles.indexOf(earlier);
      if (index < 0) break;
      columns.unshift({ cycle: earlier, words: this.ring.subarray(index * stride, (index + 1) * stride) });
    }
    if (columns.length < 2) return "";
    const rows = rowsOf(this.leaves, columns);
    const shown = chooseRows(rows, culprits);
    const lines = layOut(columns, shown).map((line, index) => {
      return `${index > 0 && culprits.includes(shown[index - 1].leaf) ? ">" : " "} ${line}`;
    });
    if (shown.length < rows.length) lines.push(`  (${rows.length - shown.length} more ports not shown)`);
    return lines.join("\n");
  }
}

/** Keeps every cycle of chosen signals. */
export class Watcher implements Agent, Waveform {
  readonly mask = 1;
  private readonly columns: Column[] = [];
  private readonly slots: Int32Array;

  constructor(
    private readonly signals: Signals,
    private readonly leaves: readonly Leaf[],
    private readonly cycle: () => number,
  ) {
    for (const leaf of leaves) signals.checkOwner(leaf);
    this.slots = slotsOf(leaves);
  }

  sample(): void {
    for (const leaf of this.leaves) this.signals.refresh(leaf);
    this.columns.push({ cycle: this.cycle(), words: Uint32Array.from(this.slots, (slot) => this.signals.words[slot]) });
  }

  toString(): string {
    return layOut(this.columns, rowsOf(this.leaves, this.columns)).join("\n");
  }
}

interface Row {
  readonly leaf: Leaf;
  readonly cells: readonly string[];
}

const mostRows = 24;

function rowsOf(leaves: readonly Leaf[], columns: readonly Column[]): Row[] {
  return [...offsetsOf(leaves)].map(([leaf, offset]) => ({
    leaf,
    cells: columns.map(({ words }) => {
      const value = leaf.decode(words, offset, true);
      if (typeof value === "boolean") return value ? "1" : "0";
      return typeof value === "bigint" && leaf.kind === "uint" && value > 9999n
        ? `0x${value.toString(16)}`
        : `${value}`;
    }),
  }));
}

/** Of too many rows, keeps the culprits and then those that changed. */
function chooseRows(rows: readonly Row[], culprits: readonly Leaf[]): Row[] {
  const rank = ({ leaf, cells }: Row): number => (culprits.includes(leaf) ? 0 : new Set(cells).size > 1 ? 1 : 2);
  const kept = new Set(rows.toSorted((a, b) => rank(a) - rank(b)).slice(0, mostRows));
  const shorten = (cell: string): string => (cell.length > 18 ? `${cell.slice(0, 8)}…${cell.slice(-8)}` : cell);
  return rows.filter((row) => kept.has(row)).map(({ leaf, cells }) => ({ leaf, cells: cells.map(shorten) }));
}

function layOut(columns: readonly Column[], rows: readonly Row[]): string[] {
  const table = [
    ["cycle", ...columns.map(({ cycle }) => `${cycle}`)],
    ...rows.map((row) => [row.leaf.name, ...row.cells]),
  ];
  const widths = table[0].map((_, column) => table.reduce((most, cells) => Math.max(most, cells[column].length), 0));
  return table.map((cells) =>
    cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join("  "),
  );
}
