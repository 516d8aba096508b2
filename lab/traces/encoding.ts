import type { Chunks } from "./byte-reader.js";

type Encoding = { readonly mark: string; readonly unitBytes: 1 | 2 | 4; readonly bigEndian?: boolean };

/** Longer marks come first, since UTF-32's begins with UTF-16's. */
const encodings: readonly Encoding[] = [
  { mark: "fffe0000", unitBytes: 4 },
  { mark: "0000feff", unitBytes: 4, bigEndian: true },
  { mark: "efbbbf", unitBytes: 1 },
  { mark: "fffe", unitBytes: 2 },
  { mark: "feff", unitBytes: 2, bigEndian: true },
];

/** The encoding that a byte-order mark declares, or that the zeros between the letters of UTF-16 give away. */
export function findEncoding(head: Buffer): Encoding | undefined {
  const marked = encodings.find(({ mark }) => head.toString("hex", 0, 4).startsWith(mark));
  if (marked) return marked;
  const start = head.toString("latin1", 0, 32);
  if (/^(?:[\t-~]\0){4,}$/.test(start)) return { mark: "", unitBytes: 2 };
  return /^(?:\0[\t-~]){4,}$/.test(start) ? { mark: "", unitBytes: 2, bigEndian: true } : undefined;
}

/** The text with one byte for each character and no mark. Records are ASCII, so wider characters become `?`. */
export async function* narrowed(chunks: Chunks, { mark, unitBytes, bigEndian }: Encoding): Chunks {
  let toSkip = mark.length / 2;
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const fresh = chunk.subarray(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
    if (unitBytes === 1) {
      yield fresh;
      continue;
    }
    const bytes = Buffer.concat([carried, fresh]);
    const text = Buffer.alloc(Math.floor(bytes.length / unitBytes));
    for (let index = 0; index < text.length; index++) {
      const unit = bytes[bigEndian ? "readUIntBE" : "readUIntLE"](index * unitBytes, unitBytes);
      text[index] = unit < 128 ? unit : 0x3f;
    }
    carried = bytes.subarray(text.length * unitBytes);
    yield text;
  }
  // Half a character: the file was cut, and the line that it ends must not pass.
  if (carried.length > 0) yield Buffer.alloc(1);
}
