/** A tool reads each file once, and has one set of macros and of modules' names. This finds the boxes that need more. */
import type { Group } from "./groups.js";
import type { SourceText } from "./source-text.js";

/** The sealed groups that cannot be read as they are beside the rest, each with the reason. */
export function findClashes(groups: readonly Group[]): Map<Group, string> {
  const clashes = new Map<Group, string>();
  for (const [index, group] of groups.entries()) {
    for (const [position, other] of group.isSealed ? groups.entries() : []) {
      const isEarlier = position < index;
      if (clashes.has(other) || (other.isSealed && !isEarlier)) continue;
      const reason = clashOf(group, other, isEarlier);
      if (reason) clashes.set(group, `${other.boxes[0].name} and ${group.boxes[0].name} ${reason}`);
    }
  }
  return clashes;
}

function clashOf(group: Group, other: Group, isAfterOther: boolean): string | undefined {
  const only = (one: Group, two: Group): SourceText[] =>
    [...one.texts].filter(([file]) => !two.texts.has(file)).map(([, source]) => source);
  const [own, theirs] = [only(group, other), only(other, group)];
  const theirUnits = new Set(theirs.flatMap(({ units }) => units));
  const twice = own.flatMap(({ units }) => units).find((name) => theirUnits.has(name));
  if (twice) return `each have a ${twice} of their own`;

  const [given, theirGiven] = [group.sources.defines, other.sources.defines];
  const theirMacros = new Set(theirs.flatMap(({ macrosWritten }) => macrosWritten));
  const differing = new Set([
    ...Object.keys({ ...given, ...theirGiven }).filter((macro) => given[macro] !== theirGiven[macro]),
    ...own.flatMap(({ macrosWritten }) => macrosWritten),
    ...theirMacros,
  ]);
  const linksOf = ({ links }: Group, file: string): string =>
    JSON.stringify(links.filter(({ from }) => from === file).map(({ path }) => path));
  const data = (file: string): string | undefined =>
    group.dataFiles.find(({ from, name, path }) =>
      other.dataFiles.some((each) => from === file && each.from === file && each.name === name && each.path !== path),
    )?.name;
  for (const [file, source] of group.texts) {
    if (!other.texts.has(file)) continue;
    const macro = source.macrosRead.find((each) => differing.has(each));
    if (macro) return `both read ${file}, but differ in the macro ${macro}`;
    if (linksOf(group, file) !== linksOf(other, file)) return `both read ${file}, but include different files in it`;
    if (data(file)) return `both read ${file}, but load different files as ${data(file)}`;
  }
  const leaked = own.flatMap(({ macrosRead }) => macrosRead).find((macro) => theirMacros.has(macro));
  return isAfterOther && leaked ? `each have their own use for the macro ${leaked}` : undefined;
}
