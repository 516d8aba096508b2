export type Chunks = AsyncIterable<Buffer>;

/** The most bytes that are handed to a parser at once. */
export const chunkBytes: number = 2 ** 18;

/** Why compressed data cannot be unpacked. The message follows the words "the gzip data". */
export class PackedDataError extends Error {}

/** The fault lies in the file. */
export class DamagedDataError extends PackedDataError {}

export const truncated = (): Error => new DamagedDataError("is truncated");
export const corrupt = (): Error => new DamagedDataError("is corrupt");

/** Takes bytes from a stream, however it was cut into chunks. */
export class ByteReader {
  private readonly iterator: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(chunks: Chunks) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  /** Whether any bytes are left. */
  async hasMore(): Promise<boolean> {
    while (this.held.length === 0) {
      const { done, value } = await this.iterator.next();
      if (done) return false;
      this.held = value;
    }
    return true;
  }

  /** The bytes at hand, after `hasMore`. They stay until they are dropped. */
  get available(): Buffer {
    return this.held;
  }

  drop(count: number): void {
    this.held = this.held.subarray(count);
  }

  /** Passes over zeros, and says how many there were. */
  async skipZeros(): Promise<number> {
    let count = 0;
    while (await this.hasMore()) {
      const other = this.held.findIndex((byte) => byte !== 0);
      const zeros = other < 0 ? this.held.length : other;
      count += zeros;
      this.drop(zeros);
      if (other >= 0) break;
    }
    return count;
  }
}
