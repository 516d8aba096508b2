/** Writes a memory's first words as a file, for the language to read back. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { MemoryFile } from "../../hdl/index.js";
import type { FileFormat } from "./circuit.js";

function contentsOf(words: readonly bigint[], width: number, format: FileFormat): string | Uint8Array {
  const bytes = words.flatMap((word) =>
    Array.from({ length: Math.ceil(width / 8) }, (_, at) => Number((word >> BigInt(8 * at)) % 256n)),
  );
  const hex = (values: readonly number[]) => values.map((byte) => byte.toString(16).padStart(2, "0"));
  switch (format) {
    case "readmemh":
      return words
        .map((word, at) => `@${at.toString(16)} ${word.toString(16)}`)
        .reverse()
        .join("\n");
    case "readmemb":
      return words.map((word) => word.toString(2)).join(" // word\n");
    case "hexBytes":
      return hex(bytes).join(" ");
    case "binary":
      return Uint8Array.from(bytes);
    case "intelHex": {
      const records = bytes.map((byte, at) => [1, at >> 8, at % 256, 0, byte]);
      const checked = records.map((record) => [...record, -record.reduce((sum, byte) => sum + byte) & 255]);
      return `${checked.map((record) => `:${hex(record).join("")}\n`).join("")}:00000001FF\n`;
    }
  }
}

export function withMemoryFile<Result>(
  words: readonly bigint[],
  width: number,
  format: FileFormat,
  use: (init: MemoryFile) => Result,
): Result {
  const folder = mkdtempSync(join(tmpdir(), "ferrite-fuzz-"));
  try {
    const file = join(folder, "words");
    writeFileSync(file, contentsOf(words, width, format));
    return use({ file, format });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
