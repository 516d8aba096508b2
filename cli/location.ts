import { isAbsolute, relative } from "node:path";

/** `file:line`, relative to the working folder where the file is inside it. */
export function formatLocation(location?: { readonly file: string; readonly line: number }): string {
  if (!location) return "";
  const near = relative(process.cwd(), location.file);
  return `${near.startsWith("..") || isAbsolute(near) ? location.file : near}:${location.line}`;
}
