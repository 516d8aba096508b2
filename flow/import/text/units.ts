/** Which module is the top, and what it needs. */
import { basename, extname } from "node:path";
import { InputError } from "../../../hdl/index.js";
import {
  afterBrackets,
  lastOutermost,
  outermostIn,
  outline,
  type Span,
  type Syntax,
  split,
  walk,
} from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import type { Reading } from "../readings.js";

export function isModule({ kind, keyword }: Syntax): boolean {
  return kind === "unit" && (keyword === "module" || keyword === "macromodule");
}

/** The module of that name. Without one: the one that no other uses, or else the one named after the first file. */
export function findTop(
  tokens: readonly Token[],
  items: readonly Syntax[],
  files: readonly string[],
  name: string | undefined,
): Syntax {
  const modules = new Map(items.filter(isModule).map((unit) => [unit.name as string, unit]));
  const where = files.length > 4 ? `${files[0]} and ${files.length - 1} more files` : files.join(", ");
  if (name !== undefined) {
    const known = [...modules.keys()].sort().join(", ") || "none";
    const top = modules.get(name);
    if (!top) throw new InputError(`There is no module ${name} in ${where}. The modules there are: ${known}.`);
    return top;
  }
  const usedBy = (unit: Syntax): string[] =>
    instancesIn(tokens, unit.children)
      .map(({ module }) => module)
      .filter((each) => each !== unit.name);
  const used = new Set([...modules.values()].flatMap(usedBy));
  const roots = [...modules.keys()].filter((each) => !used.has(each)).sort();
  const top = modules.get(roots.length === 1 ? roots[0] : basename(files[0], extname(files[0])));
  if (top) return top;
  if (roots.length === 0) throw new InputError(`There is no top module in ${where}.`);
  throw new InputError(`Any of ${roots.join(", ")} could be the top module. Choose one with \`top\` or --top.`);
}

export interface Instance {
  /** The first word, which may yet be a gate or a type. */
  readonly module: string;
  readonly name: string | undefined;
  readonly connections: readonly Span[];
}

/** All that has the form of an instance: a word, perhaps parameters, and names with brackets after them. */
export function instancesIn(tokens: readonly Token[], roots: readonly Syntax[]): Instance[] {
  return Array.from(walk(roots), ([node]) => node).flatMap(({ kind, at, end }) => {
    if (kind !== "simple" || (tokens[at + 1]?.kind !== "word" && tokens[at + 1]?.text !== "#")) return [];
    return split(tokens, { start: at, end: end - 1 }, ",").flatMap((part) => {
      const list = lastBrackets(tokens, part);
      return list
        ? { module: nameIn(tokens[at]), name: declaredBy(tokens, part), connections: split(tokens, list, ",") }
        : [];
    });
  });
}

/** The declarations in a unit's header, or only the names in the older style. */
export function portsOf(tokens: readonly Token[], { head }: Syntax): Span[] {
  const list = head && lastBrackets(tokens, { start: head.start, end: head.end - 1 });
  return list && tokens[list.start - 2].text !== "#" ? split(tokens, list, ",") : [];
}

/** What the round brackets at a span's end hold. */
function lastBrackets(tokens: readonly Token[], { start, end }: Span): Span | undefined {
  const open = lastOutermost(tokens, { start, end });
  return open < end && tokens[open].text === "(" ? { start: open + 1, end: end - 1 } : undefined;
}

/** The name that one of a declaration's parts declares: its last word before any value, outside brackets. */
export function declaredBy(tokens: readonly Token[], part: Span): string | undefined {
  const name = outermostIn(tokens, split(tokens, part, "=")[0]).findLast(({ kind }) => kind === "word");
  return name && nameIn(name);
}

/** Leaves out the units that nothing below the top names, such as testbenches. */
export function neededItems(tokens: readonly Token[], items: readonly Syntax[], top: Syntax): Syntax[] {
  const isUnit = (item: Syntax): boolean => item.kind === "unit";
  const units = new Map<string, Syntax[]>();
  for (const unit of items.filter(isUnit)) units.set(unit.name ?? "", [...(units.get(unit.name ?? "") ?? []), unit]);
  const needed = new Set([...items.filter((item) => !isUnit(item)), top]);
  for (const { start, end } of needed) {
    for (let position = start; position < end; position++) {
      if (tokens[position].kind === "word")
        for (const unit of units.get(nameIn(tokens[position])) ?? []) needed.add(unit);
    }
  }
  return items.filter((item) => needed.has(item));
}

/** The same top, in a changed text. */
export function withTokens(reading: Reading, tokens: readonly Token[]): Reading {
  const all = outline(tokens);
  const top = findTop(tokens, all, reading.sources.files, reading.top.name);
  return { ...reading, tokens, top, items: neededItems(tokens, all, top) };
}

/** The parameters that an instance may set (IEEE 1800-2017, 6.20.1). */
export function parametersOf(tokens: readonly Token[], unit: Syntax, { isStrict }: { isStrict: boolean }): string[] {
  const header = unit.head ?? unit;
  const hash = tokens.slice(header.start, header.end).findIndex(({ text }) => text === "#") + header.start;
  const hasList = hash >= header.start && tokens[hash + 1].text === "(";
  const lists = [
    ...(hasList ? [{ start: hash + 2, end: afterBrackets(tokens, hash + 1) - 1 }] : []),
    ...(hasList && isStrict ? [] : unit.children)
      .filter(({ keyword }) => keyword === "parameter")
      .map(({ at, end }) => ({ start: at, end: end - 1 })),
  ];
  let isLocal = false;
  return lists
    .flatMap((list) => split(tokens, list, ","))
    .flatMap((part) => {
      const { text } = tokens[part.start];
      if (text === "parameter" || text === "localparam") isLocal = text === "localparam";
      const name = declaredBy(tokens, part);
      return name === undefined || isLocal ? [] : [name];
    });
}
