import { createRequire } from "node:module";
import { installAdvice } from "../../../flow/tools.js";
import { type Chunks, corrupt, PackedDataError, truncated } from "../byte-reader.js";

type Library = typeof import("xz-decompress");

const needsProgram = (feature: string) => (): Error =>
  new PackedDataError(`has ${feature}, so it needs the xz program, which is not on PATH. ${installAdvice("xz")}`);

/** By the number of XZ Embedded's `xz_ret`, which the library puts in its message. */
const failures: Readonly<Record<string, () => Error>> = {
  4: needsProgram("a dictionary of over 64 MiB"),
  5: corrupt,
  6: needsProgram("a SHA-256 check or a filter"),
  7: corrupt,
  8: truncated,
};

/** Unpacks in WebAssembly what xz writes by default or at any preset. */
export async function* unpackWithLibrary(chunks: Chunks): Chunks {
  const iterator = chunks[Symbol.asyncIterator]();
  const packed = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  try {
    for await (const bytes of new (loadAfresh().XzReadableStream)(packed)) {
      yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    }
  } catch (error) {
    const code = /failed with error code (\d+)$/.exec((error as Error).message)?.[1] ?? "";
    throw failures[code]?.() ?? error;
  }
}

/** One copy of the library opens one file at a time, and a run with several cores reads several in turn. */
function loadAfresh(): Library {
  const require = createRequire(import.meta.url);
  delete require.cache[require.resolve("xz-decompress")];
  return require("xz-decompress");
}
