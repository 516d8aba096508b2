import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, relative } from "node:path";
import type { SourceLocation } from "./origin.js";

/** A source file's text, or nothing where it cannot be read, as in a bundle or the REPL. */
export function readSource(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}

/** `file:line:column`, relative to the working folder where the file is inside it. */
export function describeLocation({ file, line, column }: SourceLocation): string {
  const near = relative(process.cwd(), file);
  return `${near.startsWith("..") || isAbsolute(near) ? file : near}:${line}:${column}`;
}

/** The line, its neighbours and a caret. Empty where the source cannot be read. */
export function codeFrame({ file, line, column }: SourceLocation): string {
  const text = readSource(file);
  if (text === undefined) return "";
  const { codeFrameColumns }: typeof import("@babel/code-frame") = createRequire(import.meta.url)("@babel/code-frame");
  return codeFrameColumns(text, { start: { line, column } }, { linesAbove: 1, linesBelow: 1 });
}
