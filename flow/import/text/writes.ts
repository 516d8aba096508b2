/** The statements that give a variable a value: assignments, and loads from a file. */
import {
  afterBrackets,
  afterTiming,
  isProcedural,
  lastOutermost,
  type Span,
  type Syntax,
  split,
  walk,
} from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { countersOf } from "./signals.js";
import { type Mention, type Variables, variablesOf } from "./variables.js";

export interface Sides {
  readonly left: Span;
  /** `=`, `<=`, or one that reads the target too, such as `+=` or `++`. */
  readonly operator: string;
  /** Without its delay. */
  readonly value: Span;
}

export interface Assigning extends Omit<Sides, "left"> {
  readonly kind: "assign";
  readonly target: Mention;
  /** The bits or fields of the word that it writes. Empty for all. */
  readonly selects: Span;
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

/** The span is a statement without its semicolon, or a part of the head of a `for`. A declaration has no sides. */
export function sidesOf(tokens: readonly Token[], { start, end }: Span): Sides | undefined {
  const isPrefixed = /^(\+\+|--)$/.test(tokens[start].text);
  const first = isPrefixed ? start + 1 : start;
  if (first >= end || tokens[first].text === "return") return undefined;
  let at = afterBrackets(tokens, first);
  while (at < end && /^([.[]|::)$/.test(tokens[at].text)) {
    at = tokens[at].text === "[" ? afterBrackets(tokens, at) : at + 2;
  }
  const operator = tokens[isPrefixed ? start : at]?.text;
  if (!operators.test(operator)) return undefined;
  const from = tokens[at + 1]?.text === "#" ? afterTiming(tokens, at + 1) : at + 1;
  return { left: { start: first, end: at }, operator, value: { start: Math.min(from, end), end } };
}

/** Each assignment that is a statement of a procedure or a subroutine. */
export function* writesIn(
  tokens: readonly Token[],
  roots: readonly Syntax[],
): Generator<[sides: Sides, statement: Span, around: readonly Syntax[]]> {
  for (const [{ kind, at, end }, around] of walk(roots)) {
    if (kind !== "simple" || end <= at || !around.some(isProcedural)) continue;
    const sides = sidesOf(tokens, { start: at, end: end - 1 });
    if (sides) yield [sides, { start: at, end }, around];
  }
}

/** The targets that a left side joins in braces, highest first, or else itself. */
export function targetsIn(tokens: readonly Token[], left: Span): Span[] {
  if (tokens[left.start].text !== "{") return [left];
  return split(tokens, { start: left.start + 1, end: left.end - 1 }, ",").flatMap((part) => targetsIn(tokens, part));
}

/** The base and the width, if a target ends in `[base +: width]` or `[base -: width]`. */
export function indexedSelectOf(tokens: readonly Token[], target: Span): Span[] {
  const open = lastOutermost(tokens, target);
  return tokens[open].text === "[" ? split(tokens, { start: open + 1, end: target.end - 1 }, "+:", "-:") : [];
}

/** A loop's counter is a constant in each turn, and so is all that an `initial` block may read. */
export function hasVariableIndex(tokens: readonly Token[], { start, end }: Span, around: readonly Syntax[]): boolean {
  if (around.some(({ keyword }) => keyword === "initial")) return false;
  const counters = around.flatMap((node) => countersOf(tokens, node));
  const read = variablesOf(tokens, around[0]).mentionsIn({ start: start + 1, end }, around);
  return read.some(({ variable }) => !counters.includes(variable.name));
}

export function assigningIn(
  tokens: readonly Token[],
  variables: Variables,
  span: Span,
  around: readonly Syntax[],
): Assigning | undefined {
  const sides = sidesOf(tokens, span);
  const target = sides && variables.mentionAt(sides.left.start, around);
  if (!target) return undefined;
  const { left, operator, value } = sides;
  return { kind: "assign", target, selects: { start: target.end, end: left.end }, operator, value };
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
