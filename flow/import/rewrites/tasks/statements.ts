/** Tells apart the statements that build no hardware. */
import { afterBrackets, isProcedural, type Span, type Syntax, split } from "../../../sources/outline.js";
import type { Token } from "../../../sources/tokens.js";

const runnable = /^\$((display|write|strobe)[bho]?|finish|stop|info|warning|error|fatal)$/;

const leftOutByKeyword: readonly (readonly [RegExp, string])[] = [
  [/^\$monitor/, "$monitor"],
  [/^\$(dump|fsdb|vcdplus|shm_|wlf)/, "A waveform task"],
  [/^\$(f(display|write|strobe|monitor)[bho]?|fclose|fflush|writemem[bh])$/, "File output"],
  [/^\$(timeformat|printtimescale|assert\w+|system|exit|stacktrace)$/, "This system task"],
  [/^(restrict|expect)$/, "A concurrent assertion"],
  [/^covergroup$/, "A covergroup"],
  [/^bind$/, "bind"],
  [/^final$/, "A final block"],
];

/** A print, an ending or an immediate assertion. */
export function isTask(tokens: readonly Token[], node: Syntax): boolean {
  if (node.kind !== "assertion")
    return node.kind === "simple" && (runnable.test(node.keyword) || printsToConsole(tokens, node));
  return leftOutAs(tokens, node) === undefined;
}

/** As generated Verilog does, with `$fwrite(32'h80000002, ...)`. */
export function printsToConsole(tokens: readonly Token[], { keyword, at }: Syntax): boolean {
  const [descriptor] = /^\$f(display|write|strobe)[bho]?$/.test(keyword) ? argumentsAt(tokens, at) : [];
  const words = descriptor ? tokens.slice(descriptor.start, descriptor.end).map(({ text }) => text) : [];
  return /^(1|(32)?'h(0*1|8000000[12]))$/i.test(words.join("").replace(/[_\s]/g, ""));
}

/** What a warning calls a statement that never runs here. Empty for one that does nothing by itself. */
export function leftOutAs(tokens: readonly Token[], node: Syntax): string | undefined {
  const { kind, keyword, at, end } = node;
  if (kind === "arm" || end <= at || printsToConsole(tokens, node)) return undefined;
  const next = tokens[at + 1]?.text ?? "";
  if (kind === "assertion" && /^(property|sequence)$/.test(next)) return "A concurrent assertion";
  if (/^(import|export)$/.test(keyword) && next.startsWith('"DPI')) return "A DPI declaration";
  const isDeclaration = /^(property|sequence|clocking)$/.test(keyword) || (keyword === "default" && next === "disable");
  const readsPlusargs = tokens[keyword === "void" ? at + 3 : at]?.text === "$value$plusargs";
  if (isDeclaration || readsPlusargs) return "";
  return leftOutByKeyword.find(([pattern]) => pattern.test(keyword))?.[1];
}

/** The call that begins with the name at `at`, with or without brackets. */
export function callAt(tokens: readonly Token[], at: number): Span {
  return { start: at, end: tokens[at + 1]?.text === "(" ? afterBrackets(tokens, at + 1) : at + 1 };
}

export function argumentsAt(tokens: readonly Token[], at: number): Span[] {
  const { end } = callAt(tokens, at);
  return end > at + 3 ? split(tokens, { start: at + 2, end: end - 1 }, ",") : [];
}

/**
 * The nodes that hold some of `leaves` and nothing else, from a procedure down. `nodes` has parents before their
 * children. Generate constructs are left out, since blocks are numbered by them.
 */
export function madeOf(
  nodes: readonly (readonly [Syntax, readonly Syntax[]])[],
  isLeaf: (node: Syntax) => boolean,
): Set<Syntax> {
  const found = new Set<Syntax>();
  const isBlank = (node: Syntax): boolean =>
    node.kind === "simple" ? /^;?$/.test(node.keyword) : node.kind !== "assertion" && node.children.every(isBlank);
  for (const [node, around] of nodes.toReversed()) {
    const { kind, children } = node;
    if (kind === "assertion") {
      if (isLeaf(node) && children.every((child) => found.has(child) || isBlank(child))) found.add(node);
    } else if (isLeaf(node)) found.add(node);
    else if (kind === "procedure" || (kind !== "subroutine" && around.some(isProcedural))) {
      const holdsSome = children.some((child) => found.has(child));
      if (holdsSome && children.every((child) => found.has(child) || isBlank(child))) found.add(node);
    }
  }
  return found;
}
