import { constants } from "node:buffer";
import { PackedDataError } from "../byte-reader.js";

/** Bytes past the end that a copy by words may touch. */
const overrun = 8;
const leastSpare: number = 2 ** 22;
/** LZMA takes up to four bits of a byte's position as context, so bytes move only by multiples of this. */
const positionPeriod = 16;

/** LZMA's dictionary: the latest `size` bytes or more, in a row. It grows only as it is filled. */
export class Window {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  end = 0;

  constructor(public size = 0) {}

  /** Makes room for up to 2 MiB more, and says by how far the bytes have moved down. */
  reserve(count: number): number {
    const needed = this.end + count + overrun;
    if (needed <= this.bytes.length) return 0;
    const capacity = Math.min(this.size + Math.max(Math.floor(this.size / 4), leastSpare), constants.MAX_LENGTH);
    if (this.bytes.length < capacity) this.grow(needed > capacity / 8 ? capacity : 2 * needed);
    if (needed <= this.bytes.length) return 0;
    const kept = Math.min(this.size, capacity - leastSpare);
    const dropped = Math.floor((this.end - kept) / positionPeriod) * positionPeriod;
    this.bytes.copyWithin(0, dropped, this.end);
    this.end -= dropped;
    return dropped;
  }

  private grow(length: number): void {
    const old = this.bytes;
    try {
      this.bytes = Buffer.alloc(length);
    } catch {
      throw new PackedDataError(
        `needs ${Math.ceil(length / 2 ** 20)} MiB for its dictionary, and there is less memory`,
      );
    }
    old.copy(this.bytes, 0, 0, this.end);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, length);
  }
}
