/** Tests for X and Z that the front ends do not know, or take for wildcards. */
import { afterBrackets, isProcedural, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft } from "../text/draft.js";
import { digitsOf, parametersWith } from "../text/literals.js";
import { holderOf, neverIn } from "../text/markers.js";

export function rewriteUnknowns(draft: Draft): undefined {
  const { tokens, items } = draft;
  for (const { start, end } of items) {
    for (let position = start; position < end - 1; position++) {
      if (tokens[position].text !== "$isunknown") continue;
      const operand = { start: position + 1, end: afterBrackets(tokens, position + 1) };
      draft.replace({ start: position, end: operand.end }, "((^", operand, ") === 1'bx)");
    }
  }
  const unmatched = new Map(
    Object.entries({ case: /[xz?]/i, casez: /x/i }).map(([keyword, digits]) => [
      keyword,
      { digits, parameters: parametersWith(digits, tokens, items) },
    ]),
  );
  for (const [node, around] of walk(items)) {
    const rule = node.kind === "case" && unmatched.get(node.keyword);
    if (!rule || tokens[(node.head as Span).end + 1]?.text === "inside") continue;
    if (!around.some(isProcedural)) continue;
    const has = ({ start, end }: Span, test: (position: number) => boolean): boolean =>
      tokens.slice(start, end).some((_, offset) => test(start + offset));
    const isLiteral = (position: number): boolean => rule.digits.test(digitsOf(tokens[position]));
    const isNamed = (position: number): boolean => rule.parameters.has(nameIn(tokens[position]));
    const subject = node.head as Span;
    const isVariable = (position: number): boolean => tokens[position].kind === "word";
    if (has(subject, isLiteral) && has(subject, isVariable)) warnOfSubject(draft, node);
    if (has(subject, (position) => isLiteral(position) || isNamed(position))) continue;
    const unit = around.some(({ kind }) => kind === "procedure") ? holderOf(around) : undefined;
    for (const arm of node.children) {
      const labels = split(tokens, arm.head as Span, ",");
      const live = labels.filter((label) => !isWhole(draft, label) || !has(label, isLiteral));
      // No longer a constant to Yosys's passes, such a label is not taken to cover the ones after it.
      for (const label of live) {
        if (unit && isWhole(draft, label) && has(label, isNamed)) {
          draft.replace(label, "((", label, `) ^ $signed(${neverIn(draft, unit)}))`);
        }
      }
      if (live.length < labels.length) dropLabels(draft, node, arm, live);
    }
  }
}

function warnOfSubject(draft: Draft, { at, keyword }: Syntax): void {
  draft.warn(at, {
    code: "unknown-test",
    message: `This ${keyword} chooses by a value with X or Z in it, so here it may take an arm that a simulator does not.`,
    hint: "Write 0 or 1 for those bits, or use casex.",
  });
}

/** A literal, a name or a concatenation, so that any X in it is in its value. */
function isWhole({ tokens }: Draft, { start, end }: Span): boolean {
  return tokens.slice(start, end).every(({ kind, text }) => kind !== "symbol" || /^([{},]|::)$/.test(text));
}

function dropLabels(draft: Draft, choice: Syntax, arm: Syntax, live: readonly Span[]): void {
  if (live.length > 0) draft.replace(arm.head as Span, ...live.flatMap((label) => [", ", label]).slice(1));
  else {
    const needsArm = arm === choice.children[0] && choice.children.every(({ keyword }) => keyword !== "default");
    draft.replace(arm, needsArm ? "default: ;" : "");
  }
}
