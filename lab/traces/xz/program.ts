import { closeSync, openSync } from "node:fs";
import type { Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import { lastLines, ToolError } from "../../../flow/tools.js";
import { type ChildProcess, startFilter } from "../../../host/processes.js";
import { type Chunks, corrupt, PackedDataError, truncated } from "../byte-reader.js";

/** xz's exit code when its work is done, but it had a remark, such as a kind of check that it does not know. */
const warned = 2;

/** Unpacks with the program at `xz`. The input is the path of a file, or bytes. */
export function unpackWithProgram(xz: string, input: string | Chunks): Chunks {
  return through(xz, ["-d", "-c"], input, (complaint) => {
    if (complaint.includes("Unexpected end of input")) return truncated();
    if (complaint.includes("Compressed data is corrupt")) return corrupt();
    return new PackedDataError(`could not be unpacked by ${xz} (${complaint})`);
  });
}

/** Packs with the program at `xz`, at a preset that keeps up with Valgrind. */
export function packWithProgram(xz: string, chunks: Chunks): Chunks {
  return through(xz, ["-1", "-c", "--threads=1"], chunks, (complaint) => new ToolError(`xz failed: ${complaint}`));
}

async function* through(
  xz: string,
  flags: readonly string[],
  input: string | Chunks,
  failure: (complaint: string) => Error,
): Chunks {
  const child = start(xz, flags, input);
  const [stdout, stderr] = [child.stdout, child.stderr] as Socket[];
  let complaint = "";
  let inputError: unknown;
  stderr.on("data", (text) => {
    complaint += text;
  });
  const closed = new Promise<number | string | null>((resolve) => {
    child.on("error", ({ message }) => resolve(message)).on("close", (code, signal) => resolve(code ?? signal));
  });
  async function* fed(chunks: Chunks): Chunks {
    try {
      yield* chunks;
    } catch (error) {
      inputError = error;
    }
  }
  // A write fails only once xz has ended, and its ending tells why.
  if (typeof input !== "string") pipeline(fed(input), child.stdin as Socket).catch(() => undefined);
  try {
    for await (const chunk of stdout) {
      // A reader may stop here for good, and its process must still be able to end.
      for (const handle of [child, stdout, stderr]) handle.unref();
      yield chunk;
      for (const handle of [child, stdout, stderr]) handle.ref();
    }
    const ending = await closed;
    if (inputError) throw inputError;
    if (ending !== 0 && ending !== warned) throw failure(lastLines(complaint) || `it ended with ${ending}`);
  } finally {
    child.kill("SIGKILL");
  }
}

function start(xz: string, flags: readonly string[], input: string | Chunks): ChildProcess {
  // The user's defaults could change the format or limit memory, and a translated complaint would not be known.
  const env = { ...process.env, XZ_DEFAULTS: "", XZ_OPT: "", LC_ALL: "C" };
  if (typeof input !== "string") return startFilter(xz, flags, "pipe", env);
  const descriptor = openSync(input, "r");
  try {
    return startFilter(xz, flags, descriptor, env);
  } finally {
    closeSync(descriptor);
  }
}
