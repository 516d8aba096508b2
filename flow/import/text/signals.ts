/** The names that a piece of Verilog declares and uses, as far as its words alone tell. */
import { afterBrackets, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { declaredBy, portsOf } from "./units.js";

const declaresSignal = /^(input|output|inout|wire|reg|logic|bit|integer|int|tri\w*|wand|wor)$/;
const directions = /^(input|output|inout|ref)$/;

export function signalsOf(tokens: readonly Token[], unit: Syntax, nodes: readonly Syntax[]): Set<string> {
  const ports = portsOf(tokens, unit).flatMap((port) => declaredBy(tokens, port) ?? []);
  return new Set([...ports, ...declaredIn(tokens, nodes)]);
}

/** Those of a task or a function, in either style. A bare name has the direction of the one before it. */
export function directedPortsOf(tokens: readonly Token[], subroutine: Syntax): { name?: string; direction: string }[] {
  const inBody = subroutine.children
    .filter(({ keyword }) => directions.test(keyword))
    .flatMap(({ at, end }) => split(tokens, { start: at, end: end - 1 }, ","));
  let direction = "input";
  return [...portsOf(tokens, subroutine).filter(({ start, end }) => end > start), ...inBody].map((port) => {
    if (directions.test(tokens[port.start].text)) direction = tokens[port.start].text;
    return { name: declaredBy(tokens, port), direction };
  });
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
  return Array.from(walk(node.children)).flatMap(([each]) => countersOf(tokens, each));
}

/** What a `for` starts by setting. Nothing for any other node. */
export function countersOf(tokens: readonly Token[], { keyword, head }: Syntax): string[] {
  const parts = keyword === "for" && head ? split(tokens, split(tokens, head, ";")[0], ",") : [];
  return parts.flatMap((part) => declaredBy(tokens, part) ?? []);
}

/** The words that may name a signal of this unit: not fields, a pattern's keys or a package's, and not what only a print or `$bits` is given. */
export function namesIn(tokens: readonly Token[], { start, end }: Span): number[] {
  const positions: number[] = [];
  const keys = new Set<number>();
  for (let position = start; position < end; position++) {
    const { kind, text } = tokens[position];
    if (text === "'" && tokens[position + 1]?.text === "{") {
      const inside = { start: position + 2, end: afterBrackets(tokens, position + 1) - 1 };
      for (const part of split(tokens, inside, ",")) if (tokens[part.start + 1]?.text === ":") keys.add(part.start);
    }
    if (kind === "system" && !/^\$((un)?signed|count\w+|onehot0?)$/.test(text) && tokens[position + 1]?.text === "(") {
      position = afterBrackets(tokens, position + 1) - 1;
    } else if (kind === "word" && !keys.has(position) && !/^(\.|::)$/.test(tokens[position - 1]?.text)) {
      positions.push(position);
    }
  }
  return positions;
}
