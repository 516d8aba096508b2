/** Ways around what `read_verilog` gets wrong without a word. */
import { afterBrackets, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn } from "../../sources/tokens.js";
import type { Draft } from "../text/draft.js";
import { declaredBy, instancesIn, isModule, portsOf } from "../text/units.js";

export function spareOldReader(draft: Draft): undefined {
  if (draft.frontEnd.name !== "verilog") return;
  for (const [node] of walk(draft.items)) if (node.kind === "simple") widenIntoPartSelect(draft, node);
  connectInterfacesByName(draft);
}

/** In `word[base +: 8] = value`, Yosys 0.23 extends a signed value with zeros. A signed 0 of that width does it first. */
function widenIntoPartSelect(draft: Draft, { keyword, at, end }: Syntax): void {
  const { tokens } = draft;
  const [left, right] = split(tokens, { start: at, end: end - 1 }, "=", "<=");
  if (!right || keyword === "assign" || tokens[left.end - 1]?.text !== "]") return;
  let open = left.start;
  while (afterBrackets(tokens, open) < left.end) open = afterBrackets(tokens, open);
  const [, width] = split(tokens, { start: open + 1, end: left.end - 1 }, "+:", "-:");
  const value = { start: right.start, end: end - 1 };
  if (!width || value.end <= value.start || /^(#|'|@)$/.test(tokens[value.start].text)) return;
  draft.replace(value, "$signed({(", width, "){1'b0}}) | (", value, ")");
}

/** It leaves an interface that is connected by position with no connection at all. */
function connectInterfacesByName(draft: Draft): void {
  const { tokens, items } = draft;
  const interfaces = new Set(items.filter(({ keyword }) => keyword === "interface").map(({ name }) => name));
  if (interfaces.size === 0) return;
  const portLists = new Map(items.filter(isModule).map((unit) => [unit.name, portsOf(tokens, unit)]));
  for (const { module, connections } of instancesIn(tokens, items)) {
    const ports = portLists.get(module) ?? [];
    if (!ports.some(({ start }) => interfaces.has(nameIn(tokens[start])))) continue;
    for (const [index, connection] of connections.entries()) {
      if (connection.end === connection.start || tokens[connection.start].text === "." || !ports[index]) continue;
      draft.replace(connection, `.\\${declaredBy(tokens, ports[index])} (`, connection, ")");
    }
  }
}
