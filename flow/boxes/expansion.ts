/** A group's Verilog as one text with no macros, for when a tool cannot be given the files themselves. */
import { exactName, type SourceLocation } from "../../hdl/backend.js";
import { neededItems } from "../import/text/units.js";
import { outline, type Syntax } from "../sources/outline.js";
import { type Preprocessed, preprocess } from "../sources/preprocess.js";
import { nameIn, type Token } from "../sources/tokens.js";
import type { Group } from "./groups.js";

export interface Expansion {
  readonly text: string;
  /** Where each line came from, the first at index 0. */
  readonly places: readonly SourceLocation[];
}

/** The words of the units that a group's boxes need, and of all that stands outside any unit. */
export interface Needed {
  readonly tokens: readonly Token[];
  readonly items: readonly Syntax[];
}

/** With `SYNTHESIS` defined, `translate_off` is honoured. */
export function readNeeded({ sources, boxes }: Group, toolDefines: Readonly<Record<string, string>>): Needed {
  const defines = { ...toolDefines, ...sources.defines };
  const preprocessed = preprocess({ ...sources, defines });
  const tokens = "SYNTHESIS" in defines ? translated(preprocessed) : preprocessed.tokens;
  const all = outline(tokens);
  const tops = all.filter(({ kind, name }) => kind === "unit" && boxes.some((box) => box.name === name));
  const needed = new Set(tops.flatMap((top) => neededItems(tokens, all, top)));
  return { tokens, items: all.filter((item) => needed.has(item)) };
}

function translated({ tokens, untranslated }: Preprocessed): Token[] {
  const isOff = new Uint8Array(tokens.length);
  for (const { start, end } of untranslated) isOff.fill(1, start, end);
  return tokens.filter((_, position) => !isOff[position]);
}

/** `names` has the new names of units. */
export function expand({ tokens, items }: Needed, names: ReadonlyMap<string, string>): Expansion {
  const lines: string[] = [];
  const places: SourceLocation[] = [];
  for (const { start, end } of items) {
    for (let position = start; position < end; position++) {
      const token = tokens[position];
      const before = position > start ? tokens[position - 1] : undefined;
      const renamed = namesUnit(tokens, position) ? names.get(nameIn(token)) : undefined;
      const text = renamed === undefined ? token.text.replace(/^\\.*/, "$& ") : exactName(renamed);
      const isOnLine = before?.file === token.file && before.line === token.line && before.kind !== "directive";
      if (before && token.kind !== "directive" && (isOnLine || !token.isSpaced)) {
        lines[lines.length - 1] += (token.isSpaced ? " " : "") + text;
      } else {
        lines.push(" ".repeat(token.column - 1) + text.replace(/\\\r?\n/g, ""));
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
