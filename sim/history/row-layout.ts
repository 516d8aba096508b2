import type { FlatNetlist, SignalId } from "../../hdl/backend.js";
import type { Machine } from "../engine.js";

/** A loop copies fewer words than this more quickly than a call does. */
const shortestBlock = 32;

/** Where some signals lie in a row of words, and how to copy them there from a machine. */
export class RowLayout {
  /** The words in a row. */
  readonly stride: number;
  private readonly offsets = new Map<SignalId, number>();
  /** Words that lie together in the machine, and start the row. */
  private readonly block: Uint32Array;
  /** The slot of each further word. */
  private readonly slots: Int32Array;
  private readonly words: Uint32Array;

  /** `together` must be dense in the machine's words. */
  constructor(
    private readonly flat: FlatNetlist,
    machine: Machine,
    together: readonly SignalId[],
    apart: readonly SignalId[],
  ) {
    const start = together.reduce((least, signal) => Math.min(least, machine.slot(signal)), machine.words.length);
    const end = together.reduce((most, signal) => Math.max(most, machine.slot(signal) + this.sizeOf(signal)), start);
    const blockSize = end - start < shortestBlock ? 0 : end - start;
    const slots: number[] = [];
    const offsetsBySlot = new Map<number, number>();
    for (const signal of [...together, ...apart]) {
      const slot = machine.slot(signal);
      if (slot >= start && slot < start + blockSize) offsetsBySlot.set(slot, slot - start);
      if (!offsetsBySlot.has(slot)) {
        offsetsBySlot.set(slot, blockSize + slots.length);
        for (let index = 0; index < this.sizeOf(signal); index++) slots.push(slot + index);
      }
      this.offsets.set(signal, offsetsBySlot.get(slot) as number);
    }
    this.words = machine.words;
    this.block = machine.words.subarray(start, start + blockSize);
    this.slots = Int32Array.from(slots);
    this.stride = blockSize + slots.length;
  }

  /** This runs in every cycle of a test. */
  copyTo(rows: Uint32Array, at: number): void {
    const { block, slots, words } = this;
    if (block.length > 0) rows.set(block, at);
    const start = at + block.length;
    for (let index = 0; index < slots.length; index++) rows[start + index] = words[slots[index]];
  }

  /** A signal's bits, if a row has them. */
  read(row: Uint32Array, signal: SignalId): bigint | undefined {
    const offset = this.offsets.get(signal);
    return offset === undefined ? undefined : bitsIn(row, offset, this.sizeOf(signal));
  }

  private sizeOf(signal: SignalId): number {
    return Math.ceil(this.flat.signals[signal].width / 32);
  }
}

/** The number in `count` cells, lowest first. */
export function bitsIn(cells: ArrayLike<number>, at: number, count: number): bigint {
  let bits = 0n;
  for (let index = count - 1; index >= 0; index--) bits = (bits << 32n) | BigInt(cells[at + index]);
  return bits;
}
