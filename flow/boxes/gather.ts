/** The Verilog of black boxes, gathered from wherever it lies into one folder that needs no option of any tool. */
import { basename, isAbsolute, relative } from "node:path";
import type { SourceLocation } from "../../hdl/backend.js";
import { FileNames, isPlainPath, plainName } from "../black-box-files.js";
import type { Part } from "./arrange.js";
import { DataNames } from "./data-names.js";
import { aroundFile } from "./directives.js";
import { type Group, type Language, languageOf, withIncluded } from "./groups.js";
import { SourceText } from "./source-text.js";

export interface Copy {
  readonly role: "source" | "include" | "data";
  readonly text: string;
  readonly isIncluded?: boolean;
  readonly language?: Language;
  /** Where one of its lines came from. */
  placeOf?(line: number): SourceLocation | undefined;
}

export interface Gathered {
  /** By their paths in the folder, by which they also name each other. Sources are in the order to compile them in. */
  readonly copies: ReadonlyMap<string, Copy>;
  /** For each part, the paths of its sources. */
  readonly sources: readonly (readonly string[])[];
  /** For each part, the names of data files that have changed, which its boxes' parameters must follow. */
  readonly renamedData: readonly ReadonlyMap<string, string>[];
}

/** Each source sets its box's macros for itself, which would undo what another did to them, or end them in its middle. */
export function cannotSetMacrosByFile({ sources, texts, links }: Group): boolean {
  const isGiven = (macro: string): boolean => Object.hasOwn(sources.defines, macro);
  if (sources.files.length < 2 || Object.keys(sources.defines).length === 0) return false;
  const isOverridden = [...texts.values()].some(({ macrosForced }) => macrosForced.some(isGiven));
  return isOverridden || links.some(({ path }) => sources.files.includes(path));
}

/** No file gets a name that is `taken`. */
export function gatherFiles(parts: readonly Part[], taken: readonly string[]): Gathered {
  const fileNames = new FileNames(taken);
  const names = nameFiles(parts, fileNames);
  const data = new DataNames(fileNames);
  const included = new Set(parts.flatMap(({ links }) => links.map(({ path }) => path)));
  const listed = new Set(parts.flatMap(({ sources }) => sources.files));
  const copies = new Map<string, Copy>();
  for (const [file, name] of names) {
    const readers = parts.filter(({ texts }) => texts.has(file));
    const part = readers.find(({ changed }) => changed?.has(file)) ?? readers[0];
    const source = part.texts.get(file) as SourceText;
    const relinked = part.links.flatMap(({ from, path, range }) =>
      from === file && range ? [{ ...range, text: `"${names.get(path)}"` }] : [],
    );
    const body = source.edited([...relinked, ...readers.flatMap((reader) => data.editsOf(reader, file, source))]);
    const [before, after] = listed.has(file) ? aroundFile(definesFor(file, readers, data)) : [[], []];
    copies.set(name, {
      role: listed.has(file) ? "source" : "include",
      text: [...before, body, ...after].join("\n"),
      isIncluded: included.has(file),
      language: languageOf(file, withIncluded(file, part)),
      placeOf: (line) => (part.places ? part.places[line - 1] : { file, line: line - before.length, column: 1 }),
    });
  }
  const renamedData = parts.map((part) => data.renamedIn(part));
  for (const [name, text] of data.texts) copies.set(name, { role: "data", text });
  return {
    copies,
    sources: parts.map(({ sources }) => sources.files.map((file) => names.get(file) as string)),
    renamedData,
  };
}

function nameFiles(parts: readonly Part[], fileNames: FileNames): Map<string, string> {
  const names = new Map<string, string>();
  for (const file of new Set(parts.flatMap(({ sources }) => sources.files))) {
    names.set(file, fileNames.claim(plainName(basename(file))));
  }
  const folders = [...parts.flatMap(({ sources }) => sources.includeFolders), process.cwd()];
  const links = parts.flatMap((part) => part.links);
  // Where no other name can be put, the copy takes the one that the macro gives.
  for (const { name, path, range } of links) {
    if (!range && !names.has(path) && isPlainPath(name)) names.set(path, fileNames.claim(name));
  }
  for (const { path } of links) {
    if (names.has(path)) continue;
    const inside = folders
      .map((folder) => relative(folder, path))
      .find((each) => !/^\.\./.test(each) && !isAbsolute(each));
    names.set(path, fileNames.claim((inside ?? basename(path)).split(/[\\/]/).map(plainName).join("/")));
  }
  return names;
}

/** None for a file that uses no macro of the box's, or of its files'. */
function definesFor(file: string, readers: readonly Part[], data: DataNames): Record<string, string> {
  const part = readers.find(({ sources }) => sources.files.includes(file)) as Part;
  const given = Object.entries(part.sources.defines);
  if (given.length === 0) return {};
  const known = new Set([
    ...given.map(([macro]) => macro),
    ...[...part.texts.values()].flatMap((each) => each.macrosWritten),
  ]);
  if (!withIncluded(file, part).some(({ macrosRead }) => macrosRead.some((macro) => known.has(macro)))) return {};
  return Object.fromEntries(given.map(([macro, text]) => [macro, data.withNewNames(part, new SourceText(text))]));
}
