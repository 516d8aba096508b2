/**
 * A write to an index that an array does not have changes nothing (IEEE 1800-2017, 7.4.6). Yosys cuts an address to the
 * bits that the array needs, forgets its sign, and adds several indices up, so each write gets a test of its own.
 */
import { type Span, type Syntax, split } from "../../sources/outline.js";
import { Arrays, type Word } from "../text/arrays.js";
import type { Draft, Piece } from "../text/draft.js";
import { asNumber, boundsOf, isSlice } from "../text/variables.js";
import { writesIn } from "../text/writes.js";
import { separateIndirectWrites } from "./indirect-writes.js";

export function guardArrayWrites(draft: Draft): undefined {
  const arrays = new Arrays(draft.tokens, draft.items);
  const guarded = (target: Span, around: readonly Syntax[], statement: Piece[]): Piece[] => {
    const word = arrays.wordIn(target, around);
    return word ? withGuard(draft, word, around, statement) : statement;
  };
  for (const [{ left }, statement, around] of writesIn(draft.tokens, draft.items)) {
    const pieces = guarded(left, around, [statement]);
    if (pieces.length > 1) draft.replace(statement, ...pieces);
  }
  if (draft.frontEnd.name === "verilog") separateIndirectWrites(draft, guarded);
}

function withGuard(draft: Draft, word: Word, around: readonly Syntax[], statement: Piece[]): Piece[] {
  const { tokens } = draft;
  const { name, indices, dimensions } = word;
  const hasSideEffect = ({ start, end }: Span): boolean =>
    tokens.slice(start, end).some(({ text }) => /^(\+\+|--)$/.test(text));
  if (indices.some((index) => isSlice(tokens, index) || hasSideEffect(index))) return statement;
  const declarations: Piece[] = [];
  const askedBounds = (depth: number): Piece[][] => {
    const [low, high] = ["$low(", "$high("].map((query) => [query, name, `, ${depth + 1})`]);
    if (draft.frontEnd.name !== "slang") return [low, high];
    // read_slang makes no memory of an array that an expression names whole, but takes no notice of one in a type.
    const type = `ferrite$bounds${depth}`;
    declarations.push("typedef bit [", ...low, ":", ...high, `] ${type};`);
    return [[`$low(${type})`], [`$high(${type})`]];
  };
  const tests = indices.flatMap((index, depth) => {
    const dimension = dimensions[depth];
    if (dimension && isPlainlyInRange(draft, index, dimension, around)) return [];
    return ["&&", ...inRange(draft, index, dimension ? boundsOf(tokens, dimension) : askedBounds(depth))];
  });
  return tests.length > 0 ? ["begin", ...declarations, "if (", ...tests.slice(1), ")", ...statement, "end"] : statement;
}

function inRange(draft: Draft, index: Span, bounds: readonly Piece[][]): Piece[] {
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
