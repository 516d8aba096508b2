/** The statements that give a variable a value: assignments, and loads from a file. */
import { afterBrackets, afterTiming, type Span, type Syntax, split } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import type { Mention, Variables } from "./variables.js";

export interface Assigning {
  readonly kind: "assign";
  readonly target: Mention;
  /** The bits or fields of the word that it writes. Empty for all. */
  readonly selects: Span;
  /** `=`, `<=`, or one that reads the target too, such as `+=` or `++`. */
  readonly operator: string;
  readonly value: Span;
}

export interface Loading {
  readonly kind: "load";
  /** Absent for a name that goes through the hierarchy. */
  readonly target?: Mention;
  readonly memory: Span;
  readonly file: Span;
  /** The first and last addresses, as far as they are given. */
  readonly range: readonly Span[];
  readonly isHexadecimal: boolean;
}

export type Write = Assigning | Loading;

const operators = /^(<=|(<<<?|>>>?|[-+*/%&|^])?=|\+\+|--)$/;

/** `span` is a statement without its semicolon, or a part of the head of a `for`. */
export function assigningIn(
  tokens: readonly Token[],
  variables: Variables,
  { start, end }: Span,
  around: readonly Syntax[],
): Assigning | undefined {
  const isPrefixed = /^(\+\+|--)$/.test(tokens[start].text);
  const target = variables.mentionAt(isPrefixed ? start + 1 : start, around);
  if (!target) return undefined;
  let at = target.end;
  while (at < end && /^[.[]$/.test(tokens[at].text)) at = tokens[at].text === "." ? at + 2 : afterBrackets(tokens, at);
  const operator = tokens[isPrefixed ? start : at]?.text;
  if (!operators.test(operator)) return undefined;
  const from = tokens[at + 1]?.text === "#" ? afterTiming(tokens, at + 1) : at + 1;
  const value = { start: Math.min(from, end), end };
  return { kind: "assign", target, selects: { start: target.end, end: at }, operator, value };
}

export function loadingIn(
  tokens: readonly Token[],
  variables: Variables,
  { keyword, at, end }: Syntax,
  around: readonly Syntax[],
): Loading | undefined {
  if (!/^\$readmem[hb]$/.test(keyword)) return undefined;
  const parts = split(tokens, { start: at + 2, end: end - 2 }, ",");
  const [file, memory, ...range] = parts;
  if (!memory || range.length > 2 || parts.some((part) => part.end <= part.start)) return undefined;
  const mention = variables.mentionAt(memory.start, around);
  const target = mention?.end === memory.end ? mention : undefined;
  return { kind: "load", target, memory, file, range, isHexadecimal: keyword === "$readmemh" };
}

/** What `'{default: value}` gives every word. */
export function defaultIn(tokens: readonly Token[], span: Span): Span | undefined {
  const { start, end } = span;
  const isDefault = ["'", "{", "default", ":"].every((text, offset) => tokens[start + offset]?.text === text);
  const value = { start: start + 4, end: end - 1 };
  if (!isDefault || afterBrackets(tokens, start + 1) !== end || split(tokens, value, ",").length > 1) return undefined;
  return defaultIn(tokens, value) ?? value;
}
