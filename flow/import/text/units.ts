/** Which module is the top, and what it needs. */
import { basename, extname } from "node:path";
import { InputError } from "../../../hdl/index.js";
import { afterBrackets, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";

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
  const used = new Set([...modules.values()].flatMap((unit) => instantiatedIn(tokens, unit)));
  const roots = [...modules.keys()].filter((each) => !used.has(each)).sort();
  const top = modules.get(roots.length === 1 ? roots[0] : basename(files[0], extname(files[0])));
  if (top) return top;
  if (roots.length === 0) throw new InputError(`There is no top module in ${where}.`);
  throw new InputError(`Any of ${roots.join(", ")} could be the top module. Choose one with \`top\` or --top.`);
}

/** The first word of each item that may be an instance. */
function instantiatedIn(tokens: readonly Token[], unit: Syntax): string[] {
  const isInstance = ({ kind, at }: Syntax): boolean =>
    kind === "simple" && (tokens[at + 1]?.kind === "word" || tokens[at + 1]?.text === "#");
  const nodes = Array.from(walk(unit.children), ([node]) => node);
  return nodes
    .filter(isInstance)
    .map(({ at }) => nameIn(tokens[at]))
    .filter((name) => name !== unit.name);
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
      const [{ start, end }] = split(tokens, part, "=");
      let name: string | undefined;
      for (let position = start; position < end; position = afterBrackets(tokens, position)) {
        const { kind, text } = tokens[position];
        if (text === "parameter" || text === "localparam") isLocal = text === "localparam";
        if (kind === "word") name = nameIn(tokens[position]);
      }
      return name === undefined || isLocal ? [] : [name];
    });
}
