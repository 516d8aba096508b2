/** The files of a list's `-v` and `-y` that a design needs. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { FileLists } from "./file-list.js";
import { outline, type Syntax, walk } from "./outline.js";
import { preprocess } from "./preprocess.js";
import { readText } from "./read-text.js";
import { Reader, sourceError } from "./reader.js";
import type { Sources } from "./sources.js";
import { nameIn, type Token } from "./tokens.js";

/** All files in order, and the one module of the listed ones that no other uses, if there is one. */
export function withLibraries(sources: Sources, lists: FileLists, top?: string): { files: string[]; root?: string } {
  const files = [...sources.files];
  const shelf = shelfOf(lists, new Set(files));
  let root: string | undefined;
  for (let round = 0, isGrowing = shelf.size > 0; isGrowing; round++) {
    const { tokens } = preprocess({ ...sources, files });
    const items = outline(tokens);
    const units = items.filter(({ kind }) => kind === "unit");
    const declared = new Set(units.map(({ name }) => name));
    const uses = usesIn(tokens, items);
    if (round === 0) {
      const roots = units.filter(({ keyword, name }) => keyword === "module" && !uses.has(name as string));
      if (roots.length === 1) root = roots[0].name;
    }
    refuseTwins(tokens, units, lists);
    isGrowing = false;
    for (const name of [...(top === undefined ? [] : [top]), ...uses.keys()]) {
      const file = shelf.get(name);
      if (!file || declared.has(name) || files.includes(file)) continue;
      const use = uses.get(name);
      // A package must come before its first use.
      files.splice(use?.isPackage ? Math.max(files.indexOf(use.file), 0) : files.length, 0, file);
      isGrowing = true;
    }
  }
  return { files, root };
}

/** From a module's name to the first file that may hold it. As in Verilator, folders of includes are libraries too. */
function shelfOf(lists: FileLists, listed: ReadonlySet<string>): Map<string, string> {
  const inFiles = [...lists.libraryFiles.keys()].flatMap((file) => namesIn(file).map((name) => [name, file] as const));
  const folders = [...lists.libraryFolders, ...lists.includeFolders].filter((path) => statSync(path).isDirectory());
  const inFolders = folders.flatMap((folder) => {
    const names = readdirSync(folder);
    return [...lists.extensions, ".v", ".sv"].flatMap((extension) =>
      names
        .filter((name) => name.endsWith(extension))
        .map((name) => [name.slice(0, -extension.length), join(folder, name)] as const),
    );
  });
  return new Map([...inFiles, ...inFolders].filter(([, file]) => !listed.has(file)).reverse());
}

/** Read without its macros, which may not be defined yet. */
function namesIn(file: string): string[] {
  const reader = new Reader(file, readText(file));
  const names: string[] = [];
  for (let isNext = false; !reader.isAtEnd; ) {
    const { kind, text } = reader.next();
    if (kind !== "word" || text === "automatic" || text === "static") continue;
    if (isNext) names.push(text.replace(/^\\/, ""));
    isNext = /^(module|macromodule|interface|package|primitive)$/.test(text);
  }
  return names;
}

/** The names that may be those of modules, interfaces and packages, each with its first use. */
function usesIn(tokens: readonly Token[], items: readonly Syntax[]): Map<string, { file: string; isPackage: boolean }> {
  const starts = new Set<number>();
  for (const [{ kind, at, head }] of walk(items)) {
    if (kind === "simple") starts.add(at);
    if (kind !== "unit" || !head) continue;
    // A port's type may be an interface.
    for (let position = head.start; position < head.end; position++) {
      if (/^[(,]$/.test(tokens[position].text)) starts.add(position + 1);
    }
  }
  const uses = new Map<string, { file: string; isPackage: boolean }>();
  for (const [position, token] of tokens.entries()) {
    const next = tokens[position + 1];
    if (token.kind !== "word" || !next) continue;
    const isPackage = next.text === "::";
    const isType = starts.has(position) && (next.kind === "word" || /^[#.(]$/.test(next.text));
    if ((isPackage || isType) && !uses.has(nameIn(token))) uses.set(nameIn(token), { file: token.file, isPackage });
  }
  return uses;
}

/** A library is passed on as a plain file, in which a second definition is a fault. */
function refuseTwins(tokens: readonly Token[], units: readonly Syntax[], { libraryFiles }: FileLists): void {
  const homes = new Map<string | undefined, string>();
  for (const { name, at } of units) {
    const { file } = tokens[at];
    const word = libraryFiles.get(file);
    const home = homes.get(name) ?? file;
    if (word && home !== file) {
      throw sourceError(word, `${file} is needed, but defines ${name}, as ${home} does. Keep one of the two.`);
    }
    homes.set(name, home);
  }
}
