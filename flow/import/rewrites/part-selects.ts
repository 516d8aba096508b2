/** Ways around what the front ends get wrong in the base of `word[base +: width]` and `word[base -: width]`. */
import { afterBrackets, outermostIn, type Span, type Syntax, split } from "../../sources/outline.js";
import type { Draft } from "../text/draft.js";
import { asNumber, variablesOf } from "../text/variables.js";
import { hasVariableIndex, indexedSelectOf, targetsIn, writesIn } from "../text/writes.js";

export function mendPartSelects(draft: Draft): undefined {
  if (draft.frontEnd.name === "slang") {
    signWrappedBases(draft);
    return;
  }
  for (const [{ left }, , around] of writesIn(draft.tokens, draft.items)) {
    for (const target of targetsIn(draft.tokens, left)) signWrittenBase(draft, target, around);
  }
}

/** In `word[8 * lane - 4 +: 8]`, the other tools take a base that has wrapped for a negative one, and give the bits in range. */
function signWrappedBases(draft: Draft): void {
  const { tokens, items } = draft;
  for (const { start, end } of items) {
    for (let open = start; open < end; open++) {
      if (tokens[open].text !== "[") continue;
      const [base, width] = split(tokens, { start: open + 1, end: afterBrackets(tokens, open) - 1 }, "+:", "-:");
      const outside = width ? outermostIn(tokens, base) : [];
      const shape = outside.map(({ kind, text }) => (kind === "word" ? "a" : text)).join(" ");
      // A number without a size makes all of it 32 bits wide already.
      const isWide = /(^| )\d+( [^']|$)/.test(shape) && /^[\w' ([.+*-]*$/.test(shape);
      if (isWide && shape.includes("-")) draft.replace(base, "int'(", base, ")");
    }
  }
}

/** `read_verilog` writes nothing if the lowest bit would be below 0, unless the base is signed. A simulator writes the rest. */
function signWrittenBase(draft: Draft, target: Span, around: readonly Syntax[]): void {
  const { tokens } = draft;
  const [base, width] = indexedSelectOf(tokens, target);
  if (!width || !hasVariableIndex(tokens, target, around)) return;
  const variable = variablesOf(tokens, around[0]).mentionAt(target.start, around)?.variable;
  const subtracts = draft.textOf({ start: base.start, end: width.start }).includes("-");
  // In a word of a memory it crashes on a signed base.
  if (variable?.dimensions.length) {
    if (!subtracts) draft.replace(base, "$unsigned(", base, ")");
    warnIfPartlyBelow(draft, base);
    return;
  }
  const typeEnd = typeof variable?.type === "object" ? variable.type.end : variable?.position;
  const endsAtZero = typeEnd !== undefined && /: ?0 ?\]$/.test(draft.textOf({ start: typeEnd - 3, end: typeEnd }));
  // The usual form is right as it is, and makes less logic so.
  if (endsAtZero && !subtracts) return;
  draft.replace(base, "($bits({", base, "}) < 32 ?", ...asNumber([base]), ": $signed(", base, "))");
}

/** The usual forms, such as `[8 * lane +: 8]` and `[8 * lane + 7 -: 8]`, are wholly in range or wholly out. */
function warnIfPartlyBelow(draft: Draft, base: Span): void {
  const signs = outermostIn(draft.tokens, base).filter(({ text }) => text === "+" || text === "-");
  const isUpward = draft.tokens[base.end].text === "+:";
  if (isUpward ? !signs.some(({ text }) => text === "-") : signs.length > 0) return;
  draft.warn(base.start, {
    code: "partial-write",
    message: "If this part of a memory's word begins below bit 0, none of it is written. A simulator writes the rest.",
    hint: "Keep it in range, or install a Yosys that has read_slang.",
  });
}
