/** The fixed parts of "The .xz File Format", by Lasse Collin and Igor Pavlov. */
import { Crc32 } from "./checks.js";

export const xzMagic: Buffer = Buffer.from("fd377a585a00", "hex");
export const lzma2Id = 0x21;

export const withCrc = (bytes: Buffer): Buffer => Buffer.concat([bytes, Crc32.of(bytes)]);

/** The zeros that bring a length to a multiple of four. */
export const paddingAfter = (length: number): Buffer => Buffer.alloc((4 - (length % 4)) % 4);

export const streamHeader = (checkId: number): Buffer => Buffer.concat([xzMagic, withCrc(Buffer.of(0, checkId))]);

export function streamFooter(checkId: number, indexLength: number): Buffer {
  const fields = Buffer.of(0, 0, 0, 0, 0, checkId);
  fields.writeUInt32LE(indexLength / 4 - 1);
  return Buffer.concat([Crc32.of(fields), fields, Buffer.from("YZ")]);
}

/** Numbers as the format writes them: seven bits to a byte, lowest first. */
export function encodeNumbers(...values: number[]): Buffer {
  const bytes: number[] = [];
  for (let value of values) {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push(0x80 | (value % 0x80));
    bytes.push(value);
  }
  return Buffer.from(bytes);
}

/** The bytes of the dictionary that LZMA2's property stands for. */
export const dictionarySize = (property: number): number => (2 + (property & 1)) * 2 ** ((property >>> 1) + 11);

/** The first byte of an LZMA2 chunk. From `packed` on, its low five bits are the top of the unpacked size. */
export const chunkKinds = {
  end: 0,
  storedWithNewDictionary: 1,
  stored: 2,
  packed: 0x80,
  packedWithNewState: 0xa0,
  packedWithNewProperties: 0xc0,
  packedWithNewDictionary: 0xe0,
} as const;
