import { readdirSync, statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { type Fault, InputError, lintFiles } from "../../hdl/backend.js";

const sourcePattern = /(?<!\.d)\.[cm]?[jt]s$/;
const skippedFolders = /^(\..*|node_modules|dist|out)$/;

/**
 * Finds the slips that neither tsc nor elaboration can see, such as `if (signal)` or an operator whose result is
 * dropped. It reads the given files and folders, and the files that they import by a relative path.
 */
export function checkSources(paths: readonly string[]): Fault[] {
  return lintFiles(paths.flatMap(sourcesAt));
}

function sourcesAt(path: string): string[] {
  const entry = statSync(path, { throwIfNoEntry: false });
  if (!entry) throw new InputError(`${path}: no such file or folder. Name TypeScript files, or folders of them.`);
  if (entry.isFile() && !sourcePattern.test(path)) {
    throw new InputError(`${path}: only TypeScript and JavaScript are checked, not ${extname(path) || "this"} files.`);
  }
  const found = entry.isFile() ? [resolve(path)] : sourcesUnder(resolve(path));
  if (found.length === 0) throw new InputError(`${path} holds no TypeScript files. Name your design's file or folder.`);
  return found;
}

function sourcesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return skippedFolders.test(entry.name) ? [] : sourcesUnder(path);
    return sourcePattern.test(entry.name) ? [path] : [];
  });
}
