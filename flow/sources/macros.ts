/** Text macros (IEEE 1800-2017, 22.5.1): their definitions, their arguments, and what a use stands for. */
import type { SourceLocation } from "../../hdl/backend.js";
import { type Reader, sourceError } from "./reader.js";

export interface Macro {
  /** Absent where the macro takes no brackets. */
  readonly formals?: readonly { readonly name: string; readonly fallback?: string }[];
  readonly body: string;
}

const continuation = /\\[ \t]*\r?\n/y;
const commentWithContinuation = /\/\/.*\\[ \t]*\r?\n/y;
const lineEnd = /(?=\r?\n)/y;
const blanks = /[^\S\r\n]+|\r/y;
const quoting = /`\\`"|`"|``/y;

/** Reads what follows a macro's name in its `` `define ``. */
export function readMacro(reader: Reader): Macro {
  const formals = reader.take(/\(/y) && readList(reader).filter(Boolean).map(formalIn);
  let body = "";
  while (!reader.isAtEnd && !reader.take(lineEnd)) {
    if (reader.take(continuation) || reader.take(commentWithContinuation)) body += "\n";
    else body += readPiece(reader);
  }
  return { formals, body: body.trim() + (/\\\S+\s*$/.test(body) ? " " : "") };
}

function formalIn(text: string): { name: string; fallback?: string } {
  const [, name, fallback] = /^([^=\s]*)\s*(?:=([\s\S]*))?/.exec(text) as RegExpExecArray;
  return { name, fallback: fallback?.trim() };
}

/** A piece of a macro's text that holds no line's end, unless in a comment, which is left out. */
function readPiece(reader: Reader): string {
  const exact = reader.take(blanks) ?? reader.take(quoting) ?? reader.take(/\\[^\s\\]+(?=\\[ \t]*\r?\n)/y);
  if (exact) return exact[0];
  const { kind, text } = reader.next();
  return kind === "comment" ? " " : text;
}

/** Reads from after an opening bracket to its match, and splits that at its own commas. */
export function readList(reader: Reader): string[] {
  const start = reader.location;
  const items = [""];
  for (let depth = 0; !reader.isAtEnd; ) {
    const text = reader.take(continuation) ? " " : readPiece(reader);
    if (text === ")" && depth === 0) return items.map((item) => item.trim() + (/\\\S+\s*$/.test(item) ? " " : ""));
    if (/^[([{]$/.test(text)) depth++;
    if (/^[)\]}]$/.test(text)) depth--;
    if (text === "," && depth === 0) items.push("");
    else items[items.length - 1] += text;
  }
  throw sourceError(start, "This macro's arguments have no end. Add the closing bracket.");
}

const bodyParts = /`\\`"|`"|``|"(?:\\[\s\S]|[^"\\\n])*"|'[sS]?[bodhBODH]\w*|[$\d][\w$]*|[A-Za-z_][\w$]*/g;

/** A macro's text with its arguments put in. What stands between `` `" `` and its twin is left for the reader. */
export function substitute(name: string, macro: Macro, actuals: readonly string[], use: SourceLocation): string {
  const { formals = [], body } = macro;
  if (actuals.length > Math.max(1, formals.length)) {
    const wanted = `${formals.length} argument${formals.length === 1 ? "" : "s"}`;
    throw sourceError(use, `\`${name} takes ${wanted}, but is given ${actuals.length}.`);
  }
  const values = new Map(
    formals.map(({ name: formal, fallback }, position) => {
      const value = actuals[position] || (fallback ?? actuals[position]);
      if (value === undefined) throw sourceError(use, `\`${name} needs a value for its argument ${formal}.`);
      return [formal, value];
    }),
  );
  return body.replace(bodyParts, (part) => {
    if (part === "``") return "";
    // As in 8'hVALUE, where a base runs into an argument's name.
    const [, base = "", rest = part] = /^('[sS]?[bodhBODH])(.+)/.exec(part) ?? [];
    return base + (values.get(rest) ?? rest);
  });
}
