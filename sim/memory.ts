import type { NetMemory } from "../hdl/backend.js";
import { show } from "../hdl/backend.js";
import { InputError, UInt } from "../hdl/index.js";
import { Codec } from "./codec.js";
import type { MemoryView } from "./engine.js";
import { leavesOf, mapLeaves, pairLeaves, spellPath, type Tree } from "./leaf.js";
import { buildTree, type TypeShape } from "./ports.js";
import type { Signals } from "./signals.js";

/** A testbench's handle on a memory. Like a poke, a write made by a task takes effect after the edge. */
export interface MemoryHandle<Word, BigWord, Given> {
  readonly depth: number;
  /** The bits in a word. */
  readonly width: number;
  read(address: number): Word;
  /** The same, with `bigint`s for numbers: for words with a leaf of over 53 bits. */
  readBig(address: number): BigWord;
  /** Fields that are left out keep their value. */
  write(address: number, word: Given): void;
  /** Writes an array or a typed array of words, from address `start`. */
  load(words: ArrayLike<Given>, start?: number): void;
  /**
   * Lends the raw contents, for copying in bulk. Word `n` is the `stride` cells from `n * stride`, lowest first. Cells
   * are bytes for words of up to 8 bits, halves for up to 16, and else 32 bits, in pairs above 32. Spare bits must be 0.
   */
  access(use: (cells: Uint8Array | Uint16Array | Uint32Array, stride: number) => void): void;
}

/** Marks a memory whose words a test sees as plain numbers, though the design writes them in lanes. */
export const wholeWords = "ferrite_whole_words";

export class SimulatedMemory implements MemoryHandle<unknown, unknown, unknown> {
  readonly depth: number;
  readonly width: number;
  private readonly tree: Tree<Codec>;
  private readonly lows = new Map<Codec, bigint>();
  private readonly scratch: Uint32Array;

  constructor(
    private readonly signals: Signals,
    private readonly name: string,
    private readonly index: number,
    memory: NetMemory,
    private readonly onWrite?: () => void,
  ) {
    this.depth = memory.depth;
    this.width = memory.width;
    const type = memory.attributes?.[wholeWords] ? UInt(memory.width) : memory.type;
    this.tree = buildTree(type as TypeShape, [name], (shape, path) => new Codec(spellPath(path), shape));
    this.scratch = new Uint32Array(Math.ceil(memory.width / 32));
    let low = 0;
    for (const leaf of leavesOf(this.tree)) {
      this.lows.set(leaf, BigInt(low));
      low += leaf.width;
    }
  }

  read(address: number): unknown {
    return this.decode(address, false);
  }

  readBig(address: number): unknown {
    return this.decode(address, true);
  }

  write(address: number, word: unknown): void {
    this.load([word], address);
  }

  load(words: ArrayLike<unknown>, start = 0): void {
    this.checkAddress(start);
    if (start + words.length > this.depth) {
      throw new InputError(
        `${this.name} has ${this.depth} words, so ${words.length} do not fit from address ${start}.`,
      );
    }
    const { tree, scratch } = this;
    if (tree instanceof Codec) {
      const encoded = new Uint32Array(words.length * tree.size);
      for (let index = 0; index < words.length; index++) tree.encode(words[index], encoded, index * tree.size);
      this.access((cells, stride) => {
        if (stride === tree.size) cells.set(encoded, start * stride);
        else {
          for (let from = 0, to = start * stride; from < encoded.length; from += tree.size, to += stride) {
            cells.set(encoded.subarray(from, from + tree.size), to);
          }
        }
      });
      return;
    }
    const updates = Array.from(words, (word) => {
      const update = { mask: 0n, bits: 0n };
      pairLeaves(tree, word, (leaf, value) => {
        const low = this.lows.get(leaf) as bigint;
        leaf.encode(value, scratch, 0);
        update.bits |= leaf.decodeBits(scratch, 0) << low;
        update.mask |= BigInt.asUintN(leaf.width, -1n) << low;
      });
      return update;
    });
    this.access((cells, stride) => {
      for (const [index, { mask, bits }] of updates.entries()) {
        writeWord({ cells, stride }, start + index, (readWord({ cells, stride }, start + index) & ~mask) | bits);
      }
    });
  }

  access(use: (cells: MemoryView["cells"], stride: number) => void): void {
    this.signals.change(() => {
      const { cells, stride } = this.signals.machine.memory(this.index);
      this.onWrite?.();
      use(cells, stride);
    });
  }

  private decode(address: number, big: boolean): unknown {
    this.checkAddress(address);
    if (!this.signals.task) this.signals.release();
    const bits = readWord(this.signals.machine.memory(this.index), address);
    return mapLeaves(this.tree, (leaf) => {
      leaf.encodeBits(bits >> (this.lows.get(leaf) as bigint), this.scratch, 0);
      return leaf.decode(this.scratch, 0, big);
    });
  }

  private checkAddress(address: number): void {
    if (Number.isInteger(address) && address >= 0 && address < this.depth) return;
    throw new InputError(`${this.name} has addresses 0 to ${this.depth - 1}, but was given ${show(address)}.`);
  }
}

/** The number in `count` cells, lowest first. */
export function bitsIn(cells: ArrayLike<number>, at: number, count: number): bigint {
  let bits = 0n;
  for (let index = count - 1; index >= 0; index--) bits = (bits << 32n) | BigInt(cells[at + index]);
  return bits;
}

/** The bits of one word of a memory. */
export function readWord({ cells, stride }: MemoryView, address: number): bigint {
  return bitsIn(cells, address * stride, stride);
}

/** Sets one word of a memory to `bits`, which must fit it. */
export function writeWord({ cells, stride }: MemoryView, address: number, bits: bigint): void {
  for (let index = 0, rest = bits; index < stride; index++, rest >>= 32n) {
    cells[address * stride + index] = Number(BigInt.asUintN(32, rest));
  }
}
