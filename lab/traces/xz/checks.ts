import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";

/** The integrity check of one block. */
export interface Check {
  update(bytes: Buffer): void;
  digest(): Buffer;
}

export const checkIds = { crc32: 1, crc64: 4, sha256: 10 } as const;

/** The bytes that a kind of check takes in the file. */
export const checkLength = (id: number): number => (id === 0 ? 0 : 4 << Math.floor((id - 1) / 3));

/** There is none for a file without checks, or for a kind that the format only reserves. */
export function createCheck(id: number): Check | undefined {
  if (id === checkIds.crc32) return new Crc32();
  if (id === checkIds.crc64) return new Crc64();
  return id === checkIds.sha256 ? createHash("sha256") : undefined;
}

export class Crc32 implements Check {
  private value = 0;

  static of(bytes: Buffer): Buffer {
    const check = new Crc32();
    check.update(bytes);
    return check.digest();
  }

  update(bytes: Buffer): void {
    // Some versions of Node forget the running value when they are given no bytes.
    if (bytes.length > 0) this.value = crc32(bytes, this.value);
  }

  digest(): Buffer {
    const bytes = Buffer.alloc(4);
    bytes.writeUInt32LE(this.value);
    return bytes;
  }
}

/** Entry `256 * zeros + byte` is the CRC of that byte and then so many zeros, with its low half first. */
const table: Int32Array = crc64Table();

function crc64Table(): Int32Array {
  const entries = new Int32Array(2 * 8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    let low = byte;
    let high = 0;
    for (let zeros = 0; zeros < 8; zeros++) {
      for (let bit = 0; bit < 8; bit++) {
        const feedback = -(low & 1);
        low = ((low >>> 1) | (high << 31)) ^ (feedback & 0xd7870f42);
        high = (high >>> 1) ^ (feedback & 0xc96c5795);
      }
      entries[2 * (256 * zeros + byte)] = low;
      entries[2 * (256 * zeros + byte) + 1] = high;
    }
  }
  return entries;
}

/** ECMA-182's CRC, eight bytes at a step, in two 32-bit halves. */
class Crc64 implements Check {
  private low = -1;
  private high = -1;

  update(bytes: Buffer): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const cells = table;
    let { low, high } = this;
    let at = 0;
    for (const last = bytes.length - 8; at <= last; at += 8) {
      const first = low ^ view.getInt32(at, true);
      const second = high ^ view.getInt32(at + 4, true);
      const a = 0xe00 | ((first << 1) & 0x1fe);
      const b = 0xc00 | ((first >>> 7) & 0x1fe);
      const c = 0xa00 | ((first >>> 15) & 0x1fe);
      const d = 0x800 | ((first >>> 23) & 0x1fe);
      const e = 0x600 | ((second << 1) & 0x1fe);
      const f = 0x400 | ((second >>> 7) & 0x1fe);
      const g = 0x200 | ((second >>> 15) & 0x1fe);
      const h = (second >>> 23) & 0x1fe;
      low = cells[a] ^ cells[b] ^ cells[c] ^ cells[d] ^ cells[e] ^ cells[f] ^ cells[g] ^ cells[h];
      high = cells[a | 1] ^ cells[b | 1] ^ cells[c | 1] ^ cells[d | 1];
      high ^= cells[e | 1] ^ cells[f | 1] ^ cells[g | 1] ^ cells[h | 1];
    }
    for (; at < bytes.length; at++) {
      const entry = 2 * ((low ^ bytes[at]) & 0xff);
      low = ((low >>> 8) | (high << 24)) ^ cells[entry];
      high = (high >>> 8) ^ cells[entry + 1];
    }
    this.low = low;
    this.high = high;
  }

  digest(): Buffer {
    const bytes = Buffer.alloc(8);
    bytes.writeInt32LE(~this.low);
    bytes.writeInt32LE(~this.high, 4);
    return bytes;
  }
}
