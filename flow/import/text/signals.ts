/** The names that a piece of Verilog declares and uses, as far as its words alone tell. */
import { afterBrackets, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { declaredBy, portsOf } from "./units.js";

const declaresSignal = /^(input|output|inout|wire|reg|logic|bit|integer|int|tri\w*|wand|wor)$/;

export function signalsOf(tokens: readonly Token[], unit: Syntax, nodes: readonly Syntax[]): Set<string> {
  const ports = portsOf(tokens, unit).flatMap((port) => declaredBy(tokens, port) ?? []);
  return new Set([...ports, ...declaredIn(tokens, nodes)]);
}

function declaredIn(tokens: readonly Token[], nodes: readonly Syntax[]): string[] {
  return nodes
    .filter(({ kind, keyword }) => kind === "simple" && declaresSignal.test(keyword))
    .flatMap(({ at, end }) => split(tokens, { start: at, end: end - 1 }, ","))
    .flatMap((part) => declaredBy(tokens, part) ?? []);
}

export function localsOf(tokens: readonly Token[], node: Syntax): string[] {
  return declaredIn(
    tokens,
    Array.from(walk(node.children), ([each]) => each),
  );
}

export function loopVariables(tokens: readonly Token[], node: Syntax): string[] {
  return Array.from(walk(node.children), ([each]) => each)
    .flatMap(({ keyword, head }) => (keyword === "for" && head ? split(tokens, split(tokens, head, ";")[0], ",") : []))
    .flatMap((part) => declaredBy(tokens, part) ?? []);
}

/** The words that may name a signal of this unit: not fields, and not what only a print or `$bits` is given. */
export function namesIn(tokens: readonly Token[], { start, end }: Span): number[] {
  const positions: number[] = [];
  for (let position = start; position < end; position++) {
    const { kind, text } = tokens[position];
    if (kind === "system" && !/^\$((un)?signed|count\w+|onehot0?)$/.test(text) && tokens[position + 1]?.text === "(") {
      position = afterBrackets(tokens, position + 1) - 1;
    } else if (kind === "word" && tokens[position - 1].text !== ".") positions.push(position);
  }
  return positions;
}
