/** The words of a file list, without its comments. */
import type { SourceLocation } from "../../hdl/backend.js";
import { readText } from "./read-text.js";
import { Reader, sourceError } from "./reader.js";

export interface Word extends SourceLocation {
  /** With its quotes. */
  readonly text: string;
}

const gap = /(?:\s|\\\r?\n)+|(?:\/\/|#).*|\/\*[\s\S]*?\*\//y;
// Within a word, `//` is a comment only where it cannot be a doubled slash, and `'` is a number's, as in 8'hff.
const word =
  /(?:"(?:\\.|[^"\\\n])*"|(?<=^|[\s=])'(?![sS]?[bodh01xz][\da-f_]*\b)[^'\n]*'|\\[" ]|(?!\/\/\s|(?<=\.s?vh?)\/[/*]|\\\r?\n)[^\s"])+/iy;

export function readWords(file: string): Word[] {
  const text = readText(file).replace(/\r(?!\n)/g, "\n");
  const reader = new Reader(file, text);
  if (text.includes("\0")) throw sourceError(reader.location, "This list is not plain text. Save it as UTF-8.");
  const words: Word[] = [];
  while (!reader.isAtEnd) {
    if (reader.take(gap)) continue;
    const { location } = reader;
    if (reader.take(/\/\*/y)) throw sourceError(location, "This comment has no end. Add */.");
    const taken = reader.take(word);
    if (!taken) throw sourceError(location, 'This quote has no end. Add ".');
    words.push({ ...location, text: taken[0] });
  }
  return words;
}

/** As a shell would give it. */
export function unquoted(text: string): string {
  return text.replace(
    /\\([" ])|"((?:\\.|[^"\\])*)"|(?<=^|=)'([^']*)'/g,
    (_, escaped?: string, double?: string, single?: string) =>
      escaped ?? single ?? double?.replaceAll('\\"', '"') ?? "",
  );
}

/** The parts of `+name+first+second` after its name. */
export function plusParts(text: string): string[] {
  return (text.match(/(?:\\"[^"]*\\"|"[^"]*"|[^+])+/g) ?? []).slice(1);
}

/** Puts in the environment's `$NAME`, `${NAME}` and `$(NAME)`. */
export function withVariables(text: string, location: SourceLocation): string {
  return text.replace(/\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))/g, (_, braced, bracketed, bare) => {
    const name: string = braced ?? bracketed ?? bare;
    const value = process.env[name];
    if (value === undefined) throw sourceError(location, `${name} is not in the environment. Set it, or write it out.`);
    return value;
  });
}
