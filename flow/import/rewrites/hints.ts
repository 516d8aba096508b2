import { afterBrackets, walk } from "../../sources/outline.js";
import { passedOn } from "../names/marks.js";
import type { Draft } from "../text/draft.js";

/** Simulators take no notice of attributes, `unique` or `priority`, while Yosys believes them all. */
export function dropHints(draft: Draft): undefined {
  const { tokens, items } = draft;
  for (const { start, end } of items) {
    for (let position = start; position + 2 < end; position++) {
      const isAttribute = tokens[position].text === "(" && tokens[position + 1].text === "*";
      if (!isAttribute || tokens[position + 2].text === ")") continue;
      draft.replace({ start: position, end: afterBrackets(tokens, position) });
    }
  }
  for (const [{ kind, keyword, start, at }] of walk(items)) {
    if (kind === "simple" && /^(reg|wire|logic|bit|integer)$/.test(keyword)) {
      const given = tokens.slice(start, at).filter(({ text }) => Object.hasOwn(passedOn, text));
      if (given.length > 0) draft.replace({ start, end: at }, `(* ${given.map(({ text }) => passedOn[text])} *)`);
    }
    const isQualified = at > start && /^(unique0?|priority)$/.test(tokens[at - 1].text);
    if (isQualified && (kind === "if" || kind === "case")) draft.replace({ start: at - 1, end: at });
  }
}
