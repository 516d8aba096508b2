/** Number literals with X or Z in them. */
import { afterBrackets, lastOutermost, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { declaredBy } from "./units.js";

/** What follows the base, as `1x0` in `3'b1x0`. Nothing for any other token. */
export function digitsOf({ kind, text }: Token): string {
  return kind === "number" && text.startsWith("'") ? text.replace(/^'(s?[bodh])?\s*/i, "") : "";
}

/** The parameters that have such digits in their values, in any module. */
export function parametersWith(digits: RegExp, tokens: readonly Token[], items: readonly Syntax[]): Set<string> {
  const names = new Set<string>();
  const note = (list: Span): void => {
    for (const part of split(tokens, list, ",")) {
      const has = tokens.slice(part.start, part.end).some((token) => digits.test(digitsOf(token)));
      if (has) names.add(declaredBy(tokens, part) ?? "");
    }
  };
  for (const [{ kind, keyword, at, end, head }] of walk(items)) {
    if (keyword === "parameter" || keyword === "localparam") note({ start: at, end });
    const [, list] = kind === "unit" && head ? split(tokens, head, "#") : [];
    if (list) note({ start: list.start + 1, end: afterBrackets(tokens, list.start) - 1 });
  }
  return names;
}

/** The parts of an expression that its bits may come from unchanged: the arms of `?:`, and the parts of `{}`. */
export function valuesOf(tokens: readonly Token[], expression: Span): Span[] {
  const values: Span[] = [];
  const waiting = [expression];
  for (const span of waiting) {
    const { start, end } = span;
    if (end <= start) continue;
    const open = /^\$(un)?signed$/.test(tokens[start].text) ? start + 1 : start;
    const parts = split(tokens, span, "?", ":");
    const last = split(tokens, span, "?").length > 1 ? undefined : afterBrackets(tokens, open);
    const isReplication = tokens[end - 1].text === "}" && tokens[start - 1].text === "{" && last !== end;
    if (last === undefined) waiting.push(...parts.filter((part) => tokens[part.end].text !== "?"));
    else if (last === end && /^[({]$/.test(tokens[open].text)) {
      waiting.push(...split(tokens, { start: open + 1, end: end - 1 }, ","));
    } else if (isReplication) {
      waiting.push({ start: lastOutermost(tokens, span), end });
    } else values.push(span);
  }
  return values;
}

/** Of a literal with a base: its size and sign, as `4's`, and all its bits. An X or a Z at the top fills the rest. */
export function inBinary(literal: string): [size: string, bits: string] {
  const [, size, sign, radix, digits] = /^(\d*)'(s?)(.)(.*)/i.exec(literal.replace(/[\s_]/g, "")) as RegExpExecArray;
  const each = { o: 3, h: 4 }[radix.toLowerCase()] ?? 1;
  const bitsOf = (digit: string): string =>
    /[xz?]/i.test(digit) ? digit.repeat(each) : Number.parseInt(digit, 16).toString(2).padStart(each, "0");
  const bits = Array.from(digits, bitsOf).join("");
  const width = Number(size || 32);
  return [`${width}'${sign}`, bits.padStart(width, bits[0] === "1" ? "0" : bits[0]).slice(-width)];
}

/** A literal with ones for its Zs, and with zeros. */
export function levelsOf(literal: string): [high: string, low: string] {
  if (/^'(s?[bodh])?[\sz?_]+$/i.test(literal)) return ["'1", "'0"];
  const [size, bits] = inBinary(literal);
  const withZAs = (level: string): string => `${size}b${bits.replace(/x/gi, "0").replace(/[z?]/gi, level)}`;
  return [withZAs("1"), withZAs("0")];
}
