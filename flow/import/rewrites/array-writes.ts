/**
 * A write to an index that an array does not have changes nothing (IEEE 1800-2017, 7.4.6). Yosys cuts an address to the
 * bits that the array needs, forgets its sign, and adds several indices up, so each write gets a test of its own.
 */
import { type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Draft, Piece } from "../text/draft.js";
import { asNumber, boundsOf, isSlice, variablesOf } from "../text/variables.js";
import { assigningIn } from "../text/writes.js";

export function guardArrayWrites(draft: Draft): undefined {
  const { tokens } = draft;
  const hasSideEffect = ({ start, end }: Span): boolean =>
    tokens.slice(start, end).some(({ text }) => /^(\+\+|--)$/.test(text));
  for (const [node, around] of walk(draft.items)) {
    const isStatement =
      node.kind === "simple" && around.some(({ kind }) => kind === "procedure" || kind === "subroutine");
    if (!isStatement || node.end <= node.at) continue;
    const variables = variablesOf(tokens, around[0]);
    const target = assigningIn(tokens, variables, { start: node.at, end: node.end - 1 }, around)?.target;
    if (!target?.variable.type || target.indices.length === 0) continue;
    if (target.indices.some((index) => isSlice(tokens, index) || hasSideEffect(index))) continue;
    const tests = target.indices.flatMap((index, depth) => {
      const dimension = target.variable.dimensions[depth];
      return isPlainlyInRange(draft, index, dimension, around) ? [] : ["&&", ...inRange(draft, index, dimension)];
    });
    if (tests.length === 0) continue;
    const statement = { start: node.at, end: node.end };
    draft.replace(statement, "begin if (", ...tests.slice(1), ")", statement, "end");
  }
}

function inRange(draft: Draft, index: Span, dimension: Span): Piece[] {
  const bounds = boundsOf(draft.tokens, dimension);
  const [left, right] = bounds.map((bound) => ["$signed((", ...bound, ") + 0)"]);
  const texts = bounds.map(([piece]) => (typeof piece === "string" ? piece : draft.textOf(piece)));
  // In this form Yosys drops the test where the index is too narrow to fail it.
  if (texts.includes("0") && !texts.some((text) => text.startsWith("-"))) {
    return ["$unsigned(1'b1 ?", ...asNumber([index]), ": 0) <", ...(texts[0] === "0" ? right : left), "+ 1"];
  }
  const [low, high] = ["<", ">"].map((order) => ["(", ...left, order, ...right, "?", ...left, ":", ...right, ")"]);
  return ["$unsigned(", ...asNumber([index]), "-", ...low, ") <=", ...high, "-", ...low];
}

/** A number, or a counter that runs from 0 to the array's size. A test in each turn of a long loop is slow to read. */
function isPlainlyInRange(draft: Draft, index: Span, dimension: Span, around: readonly Syntax[]): boolean {
  const textOf = (span: Span): string => draft.textOf(span).replaceAll(" ", "");
  const [first, second] = split(draft.tokens, dimension, ":");
  const last = second && (textOf(first) === "0" ? second : textOf(second) === "0" ? first : undefined);
  if ((second && !last) || split(draft.tokens, dimension, "<<", ">>", "<<<", ">>>", "?", "&", "|", "^").length > 1)
    return false;
  const highest = last ? textOf(last) : `${textOf(first)}-1`;
  const size = /^\d+$/.test(highest) ? `${Number(highest) + 1}` : /^(.+)-1$/.exec(highest)?.[1];
  const fits = (count: string): boolean => count === size || (/^\d+$/.test(count) && Number(count) <= Number(size));
  const name = textOf(index);
  if (/^\d+$/.test(name)) return fits(`${Number(name) + 1}`);
  return around.some(({ keyword, head }) => {
    const [start, test = "", step] = keyword === "for" && head ? textOf(head).split(";") : [];
    const counts = [`${name}=${name}+1`, `${name}++`, `++${name}`].includes(step);
    const isFromZero = ["", "int", "integer"].some((type) => start === `${type}${name}=0`);
    return counts && isFromZero && test.startsWith(`${name}<`) && fits(test.slice(name.length + 1));
  });
}
