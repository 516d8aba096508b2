import { createProbabilities } from "./lzma-model.js";

/** The most that an LZMA2 chunk holds, and more than any one packet and the coder's last bytes take. */
const chunkLimit: number = 2 ** 16;
const margin = 64;

/** LZMA's arithmetic coder. Probabilities last from one chunk to the next. */
export class RangeEncoder {
  private readonly probabilities: Uint16Array = createProbabilities();
  /** A chunk opens with a zero. */
  private output: Buffer = Buffer.alloc(chunkLimit);
  private used = 1;
  private low = 0;
  private range = 0xffffffff;

  get isFull(): boolean {
    return this.used > chunkLimit - margin;
  }

  bit(index: number, bit: number): void {
    const probability = this.probabilities[index];
    const bound = (this.range >>> 11) * probability;
    if (bit === 0) this.narrow(0, bound);
    else this.narrow(bound, this.range - bound);
    this.probabilities[index] = bit ? probability - (probability >>> 5) : probability + ((2048 - probability) >>> 5);
  }

  tree(base: number, bits: number, value: number): void {
    const path = (1 << bits) | value;
    for (let place = bits - 1; place >= 0; place--) this.bit(base + (path >>> (place + 1)), (path >>> place) & 1);
  }

  /** A tree that takes the lowest bit first. */
  reversedTree(base: number, bits: number, value: number): void {
    for (let place = 0, node = 1; place < bits; place++) {
      const bit = (value >>> place) & 1;
      this.bit(base + node, bit);
      node = (node << 1) | bit;
    }
  }

  evenBits(bits: number, value: number): void {
    for (let place = bits - 1; place >= 0; place--) {
      const half = this.range >>> 1;
      this.narrow((value >>> place) & 1 ? half : 0, half);
    }
  }

  /** Ends a chunk, and gives its bytes. */
  finish(): Buffer {
    const chunk = this.output.subarray(0, this.output.writeUInt32BE(this.low, this.used));
    this.output = Buffer.alloc(chunkLimit);
    this.used = 1;
    this.low = 0;
    this.range = 0xffffffff;
    return chunk;
  }

  private narrow(offset: number, range: number): void {
    this.low += offset;
    this.range = range;
    if (this.low >= 2 ** 32) {
      this.low -= 2 ** 32;
      let at = this.used - 1;
      while (this.output[at] === 0xff) this.output[at--] = 0;
      this.output[at]++;
    }
    if (range >= 2 ** 24) return;
    this.output[this.used++] = this.low >>> 24;
    this.low = (this.low << 8) >>> 0;
    this.range = range * 256;
  }
}
