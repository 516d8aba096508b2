/**
 * `read_slang` looks for latches in every block but an `always_comb`, and for a wide `case` with many arms that search
 * takes exponential time and memory. So a block that plainly has no latch is made one.
 */
import { type Syntax, split, walk } from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import { assignmentsIn, kindOf } from "../text/assignments.js";
import type { Draft } from "../text/draft.js";

export function markCompleteBlocks(draft: Draft): undefined {
  if (draft.frontEnd.name !== "slang") return;
  const { tokens } = draft;
  for (const [node] of walk(draft.items)) {
    if (!/^always(_comb)?$/.test(node.keyword) || kindOf(tokens, node) === "clocked") continue;
    const [first] = node.children;
    const end = node.keyword === "always_comb" ? node.at + 1 : first.keyword === "@" && first.head?.end;
    if (end && isComplete(tokens, node)) draft.replace({ start: node.at, end }, "always_comb");
  }
}

function isComplete(tokens: readonly Token[], procedure: Syntax): boolean {
  // A task, or `count++`, assigns what we cannot see.
  const isPlain = (node: Syntax): boolean =>
    node.kind !== "simple" || tokens[node.at]?.kind !== "word" || split(tokens, node, "=", "<=").length > 1;
  if (!Array.from(walk([procedure]), ([node]) => node).every(isPlain)) return false;
  const assigned = alwaysAssigned(tokens, procedure);
  return assignmentsIn(tokens, procedure).every(({ variable }) => assigned.has(variable));
}

/** The variables that every way through a statement assigns whole. */
function alwaysAssigned(tokens: readonly Token[], node: Syntax): Set<string> {
  const { kind, children } = node;
  if (kind === "loop" || kind === "assertion") return new Set();
  if (kind === "simple") {
    const whole = assignmentsIn(tokens, node).filter(({ position }) => /^(<?=|,|\})$/.test(tokens[position + 1].text));
    return new Set(whole.map(({ variable }) => variable));
  }
  const parts = children.map((child) => alwaysAssigned(tokens, child));
  if (kind !== "if" && kind !== "case") return new Set(parts.flatMap((part) => [...part]));
  const isFull = kind === "if" ? children.length === 2 : children.some(({ keyword }) => keyword === "default");
  return new Set(isFull ? [...parts[0]].filter((name) => parts.every((part) => part.has(name))) : []);
}
