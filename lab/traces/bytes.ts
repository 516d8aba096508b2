import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { pipeline, Readable, type Transform } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../hdl/index.js";

export type Chunks = AsyncIterable<Buffer>;

const chunkBytes: number = 2 ** 18;

/** What is used of `lzma-native`, whose published types are incomplete. */
interface Lzma {
  readonly CONCATENATED: number;
  createCompressor(options: { preset: number; synchronous: boolean }): Transform;
  createDecompressor(options: { flags: number; bufsize: number }): Transform & { cleanup(): void };
}

/** liblzma's binding loads a native library, so only `.xz` files pay for it. */
const loadLzma = (): Lzma => createRequire(import.meta.url)("lzma-native");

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
export async function openBytes(path: string, name: string): Promise<Chunks> {
  const raw = await peek(readFile(path, name), 6);
  const magic = raw.head.toString("hex", 0, 6);
  if (magic.startsWith("1f8b08")) return explained(gunzip(raw.chunks), name, "gzip");
  return magic === "fd377a585a00" ? explained(unxz(raw.chunks), name, "xz") : raw.chunks;
}

const fileProblems: Readonly<Record<string, string>> = {
  ENOENT: "no such file.",
  ENOTDIR: "no such file.",
  EISDIR: "this is a folder; name the trace files in it.",
  EACCES: "permission denied.",
};

async function* readFile(path: string, name: string): Chunks {
  try {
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
    if (error instanceof InputError) throw error;
    const { code, name: errorName } = error as NodeJS.ErrnoException;
    const cause = code === "Z_BUF_ERROR" || errorName === "LZMA_BUF_ERROR" ? "is truncated" : "is corrupt";
    throw new InputError(`${name}: the ${kind} data ${cause} after ${bytes} unpacked bytes. Copy or record it again.`);
  }
}

/** Compresses text as xz. The binding's stream never finishes inside a `pipeline`, so it is driven by hand. */
export async function* packXz(texts: AsyncIterable<string>): Chunks {
  const encoder = loadLzma().createCompressor({ preset: 1, synchronous: true });
  const output: Buffer[] = [];
  const ended = once(encoder, "end");
  encoder.on("data", (chunk: Buffer) => output.push(chunk));
  for await (const text of texts) {
    await new Promise((resolve) => encoder.write(text, resolve));
    yield* output.splice(0);
  }
  encoder.end();
  await ended;
  yield* output;
}

function gunzip(chunks: Chunks): Chunks {
  // An error in either stream surfaces where the result is read.
  return pipeline(Readable.from(chunks, { highWaterMark: 1 }), createGunzip({ chunkSize: chunkBytes }), () => {});
}

/**
 * The binding unpacks all that it is given at once, and a trace can shrink a thousandfold. So it gets slices sized to
 * give about a megabyte each, and works on the next one, on another thread, while the last is being used.
 */
async function* unxz(chunks: Chunks): Chunks {
  const decoder = loadLzma().createDecompressor({ flags: loadLzma().CONCATENATED, bufsize: chunkBytes });
  let output: Buffer[] = [];
  let settle: (error?: unknown) => void = () => {};
  decoder.on("data", (chunk: Buffer) => output.push(chunk)).on("error", (error) => settle(error));
  const unpack = (slice?: Buffer): Promise<unknown> =>
    new Promise((resolve) => {
      settle = resolve;
      if (slice) decoder.write(slice, () => resolve(undefined));
      else decoder.on("end", resolve).end();
    });
  let working: Promise<unknown> = Promise.resolve();
  let sliceBytes = 512;
  const swap = async (slice?: Buffer): Promise<Buffer[]> => {
    const error = await working;
    if (error) throw error;
    const ready = output;
    output = [];
    working = unpack(slice);
    const unpacked = ready.reduce((sum, chunk) => sum + chunk.length, 0);
    if (unpacked < 2 ** 19) sliceBytes = Math.min(2 * sliceBytes, 2 ** 13);
    else if (unpacked > 2 ** 21) sliceBytes = Math.max(sliceBytes / 2, 256);
    return ready;
  };
  try {
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length; ) {
        const slice = chunk.subarray(start, start + sliceBytes);
        start += slice.length;
        yield* await swap(slice);
      }
    }
    yield* await swap();
    const error = await working;
    if (error) throw error;
    yield* output;
  } finally {
    await working;
    decoder.cleanup();
  }
}
