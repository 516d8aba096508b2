import { statSync } from "node:fs";
import { resolve } from "node:path";

/** By path, since a new file may get the inode of one that has been removed. */
const inputs = new Set<string>();

/** The same for every path to one file: through a link, or in another case. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** Every reader of a user's file calls this, so that no command writes over what it works from. */
export function noteInput(path: string): void {
  inputs.add(resolve(path));
}

/** Notes the files that a design's memories were read from, which `hdl/` cannot do itself. */
export function noteMemoryFiles(memories: readonly { readonly initFile?: { readonly path: string } }[]): void {
  for (const { initFile } of memories) if (initFile) noteInput(initFile.path);
}

export function isSameFile(path: string, other: string): boolean {
  const identity = identityOf(path);
  return identity !== undefined && identity === identityOf(other);
}

export function isInput(path: string): boolean {
  return [...inputs].some((input) => isSameFile(path, input));
}
