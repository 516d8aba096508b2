import type { Chunks } from "../byte-reader.js";
import { Crc32, checkIds } from "./checks.js";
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
import { encoderProperties, LzmaEncoder } from "./lzma-encoder.js";

/** 4 MiB. */
const dictionaryProperty = 20;
const pieceBytes: number = 2 ** 18;

/** Compresses as an xz file of one block. It needs no program, so there is none to be missing or to be interrupted. */
export async function* packXz(chunks: Chunks): Chunks {
  const blockHeader = withCrc(Buffer.of(2, 0, lzma2Id, 1, dictionaryProperty, 0, 0, 0));
  yield Buffer.concat([streamHeader(checkIds.crc32), blockHeader]);
  const encoder = new LzmaEncoder(dictionarySize(dictionaryProperty));
  const check = new Crc32();
  let unpackedSize = 0;
  let blockSize = blockHeader.length;
  for await (const piece of inPieces(chunks)) {
    check.update(piece);
    encoder.add(piece);
    while (encoder.waiting > 0) {
      const { packed, count } = encoder.pack();
      const chunk = Buffer.concat([chunkHeader(count, packed.length, unpackedSize === 0), packed]);
      unpackedSize += count;
      blockSize += chunk.length;
      yield chunk;
    }
  }
  const digest = check.digest();
  yield Buffer.concat([Buffer.of(chunkKinds.end), paddingAfter(blockSize + 1), digest]);
  const records = encodeNumbers(0, 1, blockSize + 1 + digest.length, unpackedSize);
  const index = withCrc(Buffer.concat([records, paddingAfter(records.length)]));
  yield Buffer.concat([index, streamFooter(checkIds.crc32, index.length)]);
}

function chunkHeader(count: number, packedLength: number, isFirst: boolean): Buffer {
  const header = Buffer.of(0, 0, 0, 0, 0, encoderProperties);
  header.writeUIntBE(((isFirst ? chunkKinds.packedWithNewDictionary : chunkKinds.packed) << 16) + count - 1, 0, 3);
  header.writeUInt16BE(packedLength - 1, 3);
  return isFirst ? header : header.subarray(0, -1);
}

/** Each piece ends a chunk, which costs ten bytes, so small writes are gathered. */
async function* inPieces(chunks: Chunks): Chunks {
  const piece = Buffer.alloc(pieceBytes);
  let used = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; ) {
      const copied = chunk.copy(piece, used, at);
      at += copied;
      used = (used + copied) % pieceBytes;
      if (used === 0) yield piece;
    }
  }
  yield piece.subarray(0, used);
}
