import { createHash } from "node:crypto";
import { ByteReader, type Chunks, chunkBytes, corrupt } from "../byte-reader.js";
import { Crc32, checkLength, createCheck } from "./checks.js";
import {
  chunkKinds,
  dictionarySize,
  encodeNumbers,
  lzma2Id,
  paddingAfter,
  streamFooter,
  streamHeader,
  withCrc,
} from "./container.js";
import { unfilter } from "./filters.js";
import { LzmaDecoder } from "./lzma-decoder.js";
import { Window } from "./window.js";

interface BlockHeader {
  readonly length: number;
  readonly packedSize?: number;
  readonly unpackedSize?: number;
  /** In the order in which they were applied, so LZMA2 is last. */
  readonly filters: readonly { readonly id: number; readonly properties: Buffer }[];
}

/**
 * Unpacks every stream of an xz file, and verifies it. The packages that do this are native addons, or lack checks,
 * filters and large dictionaries, or cannot have two files open at once, as a run with several cores does.
 */
export const unpackXz = (chunks: Chunks): Chunks => new XzReader(chunks).streams();

class XzReader {
  private readonly reader: ByteReader;
  private readonly decoder = new LzmaDecoder();
  private readonly window = new Window();
  /** Bytes of LZMA2 data so far in this block. */
  private packedSize = 0;

  constructor(chunks: Chunks) {
    this.reader = new ByteReader(chunks);
  }

  async *streams(): Chunks {
    do {
      yield* this.stream();
      if ((await this.reader.skipZeros()) % 4 !== 0) throw corrupt();
    } while (await this.reader.hasMore());
  }

  private async *stream(): Chunks {
    const { reader } = this;
    const header = await reader.read(12);
    const checkId = header[7] & 0xf;
    if (!header.equals(streamHeader(checkId))) throw corrupt();
    // The index must list the blocks' sizes. A hash of them takes no more memory for more blocks.
    const records = { count: 0, length: 0, hash: createHash("sha256") };
    for (let [first] = await reader.read(1); first !== 0; [first] = await reader.read(1)) {
      const blockHeader = parseBlockHeader(Buffer.concat([Buffer.of(first), await reader.read(4 * first + 3)]));
      const record = yield* this.block(blockHeader, checkId);
      records.count++;
      records.length += record.length;
      records.hash.update(record);
    }
    const indexLength = await this.index(records.count, records.length, records.hash.digest());
    await this.expect(streamFooter(checkId, indexLength));
  }

  /** Returns the block's record in the index. */
  private async *block(header: BlockHeader, checkId: number): AsyncGenerator<Buffer, Buffer> {
    const [lzma2, ...filters] = header.filters.toReversed();
    if (lzma2.id !== lzma2Id || lzma2.properties.length !== 1 || lzma2.properties[0] > 40) throw corrupt();
    this.window.size = dictionarySize(lzma2.properties[0]);
    this.packedSize = 0;
    const chunks = filters.reduce((below, { id, properties }) => unfilter(below, id, properties), this.lzma2());
    const check = createCheck(checkId);
    let unpackedSize = 0;
    for await (const chunk of chunks) {
      check?.update(chunk);
      unpackedSize += chunk.length;
      yield chunk;
    }
    const { packedSize } = this;
    if ((header.packedSize ?? packedSize) !== packedSize) throw corrupt();
    if ((header.unpackedSize ?? unpackedSize) !== unpackedSize) throw corrupt();
    await this.expect(paddingAfter(packedSize));
    const stored = await this.reader.read(checkLength(checkId));
    if (check && !stored.equals(check.digest())) throw corrupt();
    return encodeNumbers(header.length + packedSize + stored.length, unpackedSize);
  }

  private async *lzma2(): Chunks {
    const { decoder, window } = this;
    let hasDictionary = false;
    let hasProperties = false;
    for (let [kind] = await this.packed(1); kind !== chunkKinds.end; [kind] = await this.packed(1)) {
      if (kind === chunkKinds.storedWithNewDictionary || kind >= chunkKinds.packedWithNewDictionary) {
        window.end = 0;
        hasDictionary = true;
        hasProperties = false;
      }
      const isPacked = kind >= chunkKinds.packed;
      if (!hasDictionary || (!isPacked && kind > chunkKinds.stored)) throw corrupt();
      const sizes = await this.packed(isPacked ? 4 : 2);
      const count = (isPacked ? (kind & 0x1f) << 16 : 0) + sizes.readUInt16BE(0) + 1;
      window.reserve(count);
      if (isPacked) {
        if (kind >= chunkKinds.packedWithNewProperties) decoder.setProperties((await this.packed(1))[0]);
        else if (!hasProperties) throw corrupt();
        hasProperties = true;
        if (kind >= chunkKinds.packedWithNewState) decoder.resetState();
        decoder.decode(await this.packed(sizes.readUInt16BE(2) + 1), window, count);
      } else {
        window.end += (await this.packed(count)).copy(window.bytes, window.end);
      }
      for (let at = window.end - count; at < window.end; at += chunkBytes) {
        yield Buffer.from(window.bytes.subarray(at, Math.min(at + chunkBytes, window.end)));
      }
    }
  }

  /** Verifies the index, whose first byte has been read, and gives its length. */
  private async index(count: number, recordsLength: number, recordsHash: Buffer): Promise<number> {
    const crc = new Crc32();
    const hash = createHash("sha256");
    const opening = encodeNumbers(0, count);
    await this.expect(opening.subarray(1));
    crc.update(opening);
    for (let left = recordsLength; left > 0; left -= chunkBytes) {
      const records = await this.reader.read(Math.min(left, chunkBytes));
      crc.update(records);
      hash.update(records);
    }
    if (!hash.digest().equals(recordsHash)) throw corrupt();
    const padding = paddingAfter(opening.length + recordsLength);
    crc.update(padding);
    await this.expect(Buffer.concat([padding, crc.digest()]));
    return opening.length + recordsLength + padding.length + 4;
  }

  private packed(count: number): Promise<Buffer> {
    this.packedSize += count;
    return this.reader.read(count);
  }

  private async expect(bytes: Buffer): Promise<void> {
    if (!(await this.reader.read(bytes.length)).equals(bytes)) throw corrupt();
  }
}

function parseBlockHeader(bytes: Buffer): BlockHeader {
  const fields = bytes.subarray(0, -4);
  const flags = fields[1];
  if (!bytes.equals(withCrc(fields)) || (flags & 0x3c) !== 0) throw corrupt();
  let at = 2;
  const number = (): number => {
    let value = 0;
    for (let weight = 1; at < fields.length; weight *= 0x80) {
      value += (fields[at] & 0x7f) * weight;
      if (fields[at++] < 0x80) return value;
    }
    throw corrupt();
  };
  const packedSize = flags & 0x40 ? number() : undefined;
  const unpackedSize = flags & 0x80 ? number() : undefined;
  const filters = Array.from({ length: (flags & 3) + 1 }, () => {
    const id = number();
    const length = number();
    at += length;
    return { id, properties: fields.subarray(at - length, at) };
  });
  if (at > fields.length || fields.subarray(at).some((byte) => byte !== 0)) throw corrupt();
  return { length: bytes.length, packedSize, unpackedSize, filters };
}
