import { statSync } from "node:fs";
import { resolve } from "node:path";

/** The path of a file in the first of these folders that has it. */
export function firstFileIn(name: string, folders: readonly string[]): string | undefined {
  return folders.map((folder) => resolve(folder, name)).find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
