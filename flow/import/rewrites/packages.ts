/** `read_verilog` takes a name from a package that it has not yet read for a new net, so packages go before their users. */
import type { Syntax } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft, Piece } from "../text/draft.js";

export function putPackagesFirst(draft: Draft): undefined {
  if (draft.frontEnd.name !== "verilog") return;
  const { tokens, items } = draft;
  const unread = new Map(items.filter(({ keyword }) => keyword === "package").map((unit) => [unit.name, unit]));
  const neededBy = ({ start, end }: Syntax): Piece[] =>
    tokens.slice(start, end).flatMap((token, offset) => {
      const unit = tokens[start + offset + 1]?.text === "::" && unread.get(nameIn(token));
      if (!unit) return [];
      unread.delete(unit.name);
      draft.replace(unit);
      // In two pieces, so that its removal does not apply to this copy.
      return [...neededBy(unit), { start: unit.at, end: unit.at + 1 }, { start: unit.at + 1, end: unit.end }];
    });
  for (const item of items) {
    if (item.keyword === "package") unread.delete(item.name);
    const packages = unread.size > 0 ? neededBy(item) : [];
    if (packages.length > 0) draft.replace(item, ...packages, item);
  }
}
