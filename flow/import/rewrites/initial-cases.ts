/** As it works out first values, `read_slang` runs every arm of a `case`. It does follow an `if`. */
import { type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft, Piece } from "../text/draft.js";

export function unfoldInitialCases(draft: Draft): void {
  const { tokens, items } = draft;
  const nodes = Array.from(walk(items), ([node]) => node);
  const subroutines = nodes.filter(({ kind }) => kind === "subroutine");
  const run = new Set(nodes.filter(({ keyword }) => keyword === "initial"));
  for (const { start, end } of run) {
    const names = new Set(tokens.slice(start, end).map(nameIn));
    for (const subroutine of subroutines) if (names.has(subroutine.name as string)) run.add(subroutine);
  }
  for (const [node] of walk([...run])) if (node.kind === "case") unfold(draft, node);
}

function unfold(draft: Draft, node: Syntax): void {
  const { tokens } = draft;
  const subject = node.head as Span;
  const arms = node.children.filter(({ keyword }) => keyword !== "default");
  const labelsOf = ({ head }: Syntax): Span[] => split(tokens, head as Span, ",");
  // The subject is as wide as the widest label, and is signed only if all are. A literal's value adds nothing to that.
  const shapeOf = (label: Span): string => draft.textOf(label).replace(/^(\d*\s*'s?)[bodh].*$|^\d+$/i, "$1");
  const shapes = new Map(arms.flatMap(labelsOf).map((label) => [shapeOf(label), label]));
  const widened = [
    "(1'b1 ? (",
    subject,
    ") : 1'sb0",
    ...[...shapes.values()].flatMap((each) => ["| (", each, ")"]),
    ")",
  ];
  const matches = (label: Span): Piece[] => {
    if (tokens[subject.end + 1].text === "inside") return ["|| (", subject, ") inside {", label, "}"];
    return ["||", ...widened, node.keyword === "case" ? "== (" : "==? (", label, ")"];
  };
  const chain = arms.flatMap((arm) => [
    "if (1'b0",
    ...labelsOf(arm).flatMap(matches),
    ") begin",
    arm.children[0],
    "end else",
  ]);
  const otherwise = node.children.find(({ keyword }) => keyword === "default")?.children ?? [];
  draft.replace({ start: node.at, end: node.end }, "begin", ...chain, "begin", ...otherwise, "end end");
}
