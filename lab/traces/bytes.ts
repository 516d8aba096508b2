import { createReadStream, fstatSync } from "node:fs";
import { InputError } from "../../hdl/index.js";
import { type Chunks, chunkBytes, DamagedDataError, PackedDataError } from "./byte-reader.js";
import { unpackGzip } from "./gzip.js";
import type { ParserContext } from "./parser.js";
import { unpackXz, xzMagic } from "./xz/unpack.js";

/** Looks at the first `count` bytes or more, without using them up. */
export async function peek(chunks: Chunks, count: number): Promise<{ head: Buffer; chunks: Chunks }> {
  const iterator = chunks[Symbol.asyncIterator]();
  const seen: Buffer[] = [];
  for (let length = 0; length < count; ) {
    const { done, value } = await iterator.next();
    if (done) break;
    seen.push(value);
    length += value.length;
  }
  const head = Buffer.concat(seen);
  const rest: AsyncIterator<Buffer> = {
    next: async () => (seen.length > 0 ? { value: seen.shift() as Buffer } : iterator.next()),
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
  };
  return { head, chunks: { [Symbol.asyncIterator]: () => rest } };
}

/** The contents of a file (`-` is standard input), decompressed if they are gzip or xz. */
export async function* readBytes(path: string, { name, warnings }: ParserContext): Chunks {
  const { head, chunks } = await peek(readFile(path, name), xzMagic.length);
  const warn = (message: string): void => void warnings.push(`${name}: ${message}`);
  try {
    if (head.toString("hex", 0, 3) === "1f8b08") yield* explained(unpackGzip(chunks, warn), name, "gzip");
    else if (head.subarray(0, xzMagic.length).equals(xzMagic)) yield* explained(unpackXz(chunks, path), name, "xz");
    else yield* chunks;
  } finally {
    await chunks[Symbol.asyncIterator]().return?.();
  }
}

const fileProblems: Readonly<Record<string, string>> = {
  ENOENT: "no such file.",
  ENOTDIR: "no such file.",
  EISDIR: "this is a folder; name the trace files in it.",
  EACCES: "permission denied.",
};

async function* readFile(path: string, name: string): Chunks {
  try {
    // Node gives no bytes, and no error, for a folder as standard input.
    if (path === "-" && fstatSync(0).isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    yield* path === "-" ? process.stdin : createReadStream(path, { highWaterMark: chunkBytes });
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${name}: ${fileProblems[code] ?? message}`);
  }
}

async function* explained(chunks: Chunks, name: string, kind: string): Chunks {
  let bytes = 0;
  try {
    for await (const chunk of chunks) {
      bytes += chunk.length;
      yield chunk;
    }
  } catch (error) {
    if (!(error instanceof PackedDataError)) throw error;
    const rest = error instanceof DamagedDataError ? ` after ${bytes} unpacked bytes. Copy or record it again` : "";
    throw new InputError(`${name}: the ${kind} data ${error.message}${rest}.`);
  }
}
