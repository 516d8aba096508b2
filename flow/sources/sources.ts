/** Someone's Verilog, as a simulator's command line would name it. */
import { dirname, resolve } from "node:path";
import type { NetBlackBox } from "../../hdl/backend.js";

export type SourceOptions = Pick<NetBlackBox, "files" | "defines" | "includeFolders">;

/** Every path is absolute. */
export interface Sources {
  readonly files: readonly string[];
  /** Each macro's text. */
  readonly defines: Readonly<Record<string, string>>;
  /** Where to look for an `include` that is not beside the file that asks for it. */
  readonly includeFolders: readonly string[];
}

export function resolveSources({ files: given, defines = {}, includeFolders = [] }: SourceOptions): Sources {
  const files = [...new Set(given.map((file) => resolve(file)))];
  const texts = Object.entries(defines)
    .filter(([, value]) => value !== false)
    .map(([name, value]) => [name, value === true ? "1" : `${value}`]);
  const folders = [...includeFolders.map((folder) => resolve(folder)), ...files.map((file) => dirname(file))];
  return { files, defines: Object.fromEntries(texts), includeFolders: [...new Set(folders)] };
}
