/** Each front end gets some `case` wrong as it works out a constant. Both follow an `if`, so those become chains of them. */
import { ownSpan, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Editable, Piece } from "../text/draft.js";
import { inBinary } from "../text/literals.js";

/** Gives the test of a label, from the subject at its full width. */
type Matcher = (subject: readonly Piece[], label: Span) => Piece[];

/** For first values, `read_slang` runs every arm. It is slow on a long chain, so what has left the text gets none. */
export function unfoldInitialCases(draft: Editable, removed: ReadonlySet<Syntax> = new Set()): void {
  const { tokens, items } = draft;
  const nodes = Array.from(walk(items), ([node]) => node);
  const subroutines = nodes.filter(({ kind }) => kind === "subroutine");
  const staying = (root: Syntax): Syntax[] =>
    Array.from(walk([root])).flatMap(([node, around]) =>
      [...around, node].some((each) => removed.has(each)) ? [] : node,
    );
  const run = new Set(nodes.filter(({ keyword }) => keyword === "initial"));
  for (const root of run) {
    const spans = staying(root).map(ownSpan);
    const names = new Set(spans.flatMap(({ start, end }) => tokens.slice(start, end).map(nameIn)));
    for (const subroutine of subroutines) if (names.has(subroutine.name as string)) run.add(subroutine);
  }
  for (const node of [...run].flatMap(staying)) {
    if (node.kind !== "case") continue;
    const head = node.head as Span;
    unfold(draft, node, (subject, label) =>
      tokens[head.end + 1].text === "inside"
        ? ["(", head, ") inside {", label, "}"]
        : [...subject, node.keyword === "case" ? "== (" : "==? (", label, ")"],
    );
  }
}

/** In a function whose arguments are constant, `read_verilog` matches no wildcard. */
export function unfoldWildcards(draft: Editable): void {
  for (const [node, around] of walk(draft.items)) {
    if (!/^case[xz]$/.test(node.keyword) || !around.some(({ keyword }) => keyword === "function")) continue;
    const texts = armsOf(node)
      .flatMap((arm) => labelsOf(draft, arm))
      .map((label) => draft.textOf(label).replace(/[\s_]/g, ""));
    if (!texts.every((text) => /^\d+('s?[bodh][\da-fxz?]+)?$/i.test(text))) continue;
    const wildcard = node.keyword === "casex" ? /[xz?]/i : /[z?]/i;
    if (!texts.some((text) => wildcard.test(text))) continue;
    unfold(draft, node, (subject, label) => {
      const literal = draft.textOf(label);
      if (!/'s?[boh]/i.test(literal)) return [...subject, "==", label];
      const [size, bits] = inBinary(literal);
      const mask = Array.from(bits, (bit) => (wildcard.test(bit) ? "1" : "0")).join("");
      const value = Array.from(bits, (bit) => (wildcard.test(bit) ? "1" : bit)).join("");
      return ["(", ...subject, `| ${size}b${mask}) === ${size}b${value}`];
    });
  }
}

function armsOf({ children }: Syntax): Syntax[] {
  return children.filter(({ keyword }) => keyword !== "default");
}

function labelsOf({ tokens }: Editable, { head }: Syntax): Span[] {
  return split(tokens, head as Span, ",");
}

function unfold(draft: Editable, node: Syntax, matches: Matcher): void {
  const arms = armsOf(node);
  // The subject is as wide as the widest label, and is signed only if all are. A literal's value adds nothing to that.
  const shapeOf = (label: Span): string => draft.textOf(label).replace(/^(\d*\s*'s?)[bodh][\w\s?]*$|^\d+$/i, "$1");
  const shapes = new Map(arms.flatMap((arm) => labelsOf(draft, arm)).map((label) => [shapeOf(label), label]));
  const others = [...shapes].flatMap(([shape, label]) => ["| (", shape.endsWith("'") ? `${shape}b0` : label, ")"]);
  const subject = ["(1'b1 ? (", node.head as Span, ") : 1'sb0", ...others, ")"];
  const chain = arms.flatMap((arm) => {
    const tests = labelsOf(draft, arm).flatMap((label) => ["||", ...matches(subject, label)]);
    return ["if (", ...tests.slice(1), ") begin", arm.children[0], "end else"];
  });
  const otherwise = node.children.find(({ keyword }) => keyword === "default")?.children ?? [];
  draft.replace({ start: node.at, end: node.end }, "begin", ...chain, "begin", ...otherwise, "end end");
}
