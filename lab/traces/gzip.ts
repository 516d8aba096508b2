import { createGunzip, type Gunzip } from "node:zlib";
import { ByteReader, type Chunks, chunkBytes, corrupt, truncated } from "./byte-reader.js";

const firstMagicByte = 0x1f;

/** Unpacks every member of a gzip file. zlib stops at zeros after a member, so it is started again beyond them. */
export async function* unpackGzip(chunks: Chunks, onWarning: (message: string) => void): Chunks {
  const reader = new ByteReader(chunks);
  let hasWarned = false;
  for (;;) {
    yield* unpackMembers(reader);
    const zeros = await reader.skipZeros();
    if (!(await reader.hasMore())) return;
    if (reader.available[0] !== firstMagicByte) {
      return onWarning(`what follows the gzip data, after ${zeros} zero bytes, is not gzip, and was not read.`);
    }
    if (!hasWarned)
      onWarning(`skipped ${zeros} zero bytes between gzip members. If they are no padding, records were lost.`);
    hasWarned = true;
  }
}

async function* unpackMembers(reader: ByteReader): Chunks {
  const gunzip = createGunzip({ chunkSize: chunkBytes });
  const fed = feed(reader, gunzip).catch((error: Error) => gunzip.destroy(error));
  try {
    yield* gunzip.iterator({ destroyOnReturn: false });
    await fed;
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (!code.startsWith("Z_")) throw error;
    throw code === "Z_BUF_ERROR" ? truncated() : corrupt();
  } finally {
    gunzip.destroy();
  }
}

/** Writes until the input ends or zlib leaves some of it, which stays in the reader. */
async function feed(reader: ByteReader, gunzip: Gunzip): Promise<void> {
  while (await reader.hasMore()) {
    const { available } = reader;
    const before = gunzip.bytesWritten;
    await new Promise((resolve) => gunzip.write(available, resolve));
    const used = gunzip.bytesWritten - before;
    reader.drop(used);
    if (used < available.length) return;
  }
  gunzip.end();
}
