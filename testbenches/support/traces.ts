import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type ReadTraceOptions, readTrace } from "../../lab/traces/read-trace.js";
import { recordKinds, recordLayout } from "../../lab/traces/records.js";

const kindNames = Object.keys(recordKinds) as (keyof typeof recordKinds)[];

/** A trace's records as objects. */
export async function recordsOf(
  path: string,
  { limit = Infinity, ...options }: ReadTraceOptions & { limit?: number } = {},
) {
  const records = [];
  for await (const batch of readTrace(path, options)) {
    for (let at = 0; at < batch.length && records.length < limit; at += recordLayout.words) {
      const wide = (low: number) => (BigInt(batch[at + low + 1]) << 32n) | BigInt(batch[at + low]);
      records.push({
        kind: kindNames[batch[at + recordLayout.kind]],
        address: wide(recordLayout.addressLow),
        pc: wide(recordLayout.pcLow),
        size: batch[at + recordLayout.size],
        instructions: batch[at + recordLayout.instructions],
        core: batch[at + recordLayout.core],
      });
    }
    if (records.length >= limit) break;
  }
  return records;
}

/** The first loads and stores of a trace. A modify is one of each; accesses that cross lines are left whole. */
export async function accessesOf(path: string, { limit = Infinity } = {}) {
  const writes: Record<string, boolean[]> = { load: [false], store: [true], modify: [false, true] };
  return (await recordsOf(path, { limit }))
    .flatMap(({ kind, pc, address, size }) => (writes[kind] ?? []).map((isWrite) => ({ pc, address, isWrite, size })))
    .slice(0, limit);
}

/** A folder that goes when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "ferrite-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A file that goes when the test ends. */
export function scratchFile(contents: string | Uint8Array, name = "trace") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  return path;
}
