/** A group's Verilog as one text with no macros, for when a tool cannot be given the files themselves. */
import { exactName, type SourceLocation } from "../../hdl/backend.js";
import { nameIn, type Token } from "../sources/tokens.js";
import type { Reading } from "./reading.js";

export interface Expansion {
  readonly text: string;
  /** Where each line came from, the first at index 0. */
  readonly places: readonly SourceLocation[];
}

/** `names` has the new names of units. */
export function expand(reading: Reading, names: ReadonlyMap<string, string>): Expansion {
  const { tokens, needed } = reading;
  const lines: string[] = [];
  const places: SourceLocation[] = [];
  for (const { start, end } of needed) {
    for (let position = start; position < end; position++) {
      const token = tokens[position];
      const before = position > start ? tokens[position - 1] : undefined;
      const renamed = namesUnit(tokens, position) ? names.get(nameIn(token)) : undefined;
      const written = reading.textOf({ start: position, end: position + 1 });
      const text = renamed !== undefined && written.trim() === token.text ? exactName(renamed) : written;
      const isOnLine = before?.file === token.file && before.line === token.line && before.kind !== "directive";
      if (before && token.kind !== "directive" && (isOnLine || !token.isSpaced)) {
        lines[lines.length - 1] += (token.isSpaced ? " " : "") + text;
      } else {
        lines.push(" ".repeat(token.column - 1) + text);
        places.push(token);
      }
    }
  }
  return { text: `${lines.join("\n")}\n`, places };
}

/** A net, a port or an instance may have the name of a module, but never stands in these places. */
function namesUnit(tokens: readonly Token[], position: number): boolean {
  const textAt = (offset: number): string => tokens[position + offset]?.text ?? "";
  const isNameAt = (offset: number): boolean =>
    tokens[position + offset]?.kind === "word" && !exactName(nameIn(tokens[position + offset])).startsWith("\\");
  if (tokens[position].kind !== "word") return false;
  if (/^((macro)?module|interface|package|program|checker|automatic|static)$/.test(textAt(-1))) return true;
  if (textAt(-1) === ":" && /^end(module|interface|package|program|checker)$/.test(textAt(-2))) return true;
  if (textAt(-1) === "." || (textAt(-1) === ":" && /^(begin|end|fork|join)/.test(textAt(-2)))) return false;
  return textAt(1) === "::" || textAt(1) === "#" || isNameAt(1) || (textAt(1) === "." && isNameAt(2) && isNameAt(3));
}
