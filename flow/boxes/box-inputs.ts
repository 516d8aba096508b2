/** The files that a black box's Verilog rests on. */
import { dirname, resolve } from "node:path";
import { InputError, type NetBlackBox } from "../../hdl/backend.js";
import { noteInput } from "../../host/inputs.js";
import { firstFileIn } from "../sources/find-file.js";
import { type Include, preprocess } from "../sources/preprocess.js";
import { readText } from "../sources/read-text.js";
import type { Sources } from "../sources/sources.js";
import { type Range, SourceText } from "./source-text.js";

/** A place where one file includes another. */
export interface Link {
  readonly from: string;
  readonly name: string;
  readonly path: string;
  /** Where the name stands, if another can be put there. */
  readonly range?: Range;
}

export interface VerilogInputs {
  /** The sources, and then what they include. */
  readonly texts: ReadonlyMap<string, SourceText>;
  readonly links: readonly Link[];
}

/** The macros that tools define, in the sets in which they do. */
const toolMacros: readonly (readonly string[])[] = [[], ["SYNTHESIS"], ["SYNTHESIS", "YOSYS"], ["VERILATOR"]];

/** An include that cannot be found is left to the tool, which may not want it, or may have more folders to look in. */
export function readVerilog(sources: Sources, moreFolders: readonly string[] = []): VerilogInputs {
  const texts = new Map<string, SourceText>();
  const links: Link[] = [];
  const wanted = new Set(sources.files);
  let opened: readonly Include[] | undefined;
  for (const from of wanted) {
    const source = new SourceText(readText(from));
    texts.set(from, source);
    const { includes } = source;
    if (includes.some(({ value }) => value === undefined)) opened ??= openedIncludes(sources);
    const written = includes.flatMap(({ value: name, ...range }): Link[] => {
      const path = name && findFile(name, [dirname(from), ...sources.includeFolders, ...moreFolders]);
      return name && path ? [{ from, name, path, range }] : [];
    });
    links.push(...written);
    for (const { path } of [...written, ...(opened ?? [])]) wanted.add(path);
  }
  return { texts, links: [...links, ...computedLinks(opened ?? [], texts)] };
}

/** Only a preprocessor knows the names that macros give. */
function openedIncludes(sources: Sources): Include[] {
  return toolMacros.flatMap((macros) => {
    const defines = { ...Object.fromEntries(macros.map((macro) => [macro, "1"])), ...sources.defines };
    try {
      return preprocess({ ...sources, defines }).includes;
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

function computedLinks(opened: readonly Include[], texts: VerilogInputs["texts"]): Link[] {
  const placeOf = ({ location: { file, line, column } }: Include): string => `${file}:${line}:${column}`;
  const distinct = [...new Map(opened.map((include) => [`${placeOf(include)} ${include.path}`, include])).values()];
  return distinct.flatMap((include) => {
    const { name, path, location } = include;
    const source = texts.get(location.file) as SourceText;
    const start = source.offsetOf(location);
    const [, lead, macro] = /^(`include\b\s*)(.*\S)/.exec(source.code.slice(start, lineEnd(source.text, start))) ?? [];
    if (macro?.startsWith('"')) return [];
    const isAlone =
      lead !== undefined && distinct.every((other) => other === include || placeOf(other) !== placeOf(include));
    const range = isAlone ? { start: start + lead.length, end: start + lead.length + macro.length } : undefined;
    return [{ from: location.file, name, path, range }];
  });
}

function lineEnd(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}

/** A file that a `$readmemh` in the file `from` may load. */
export interface DataFile {
  readonly from: string;
  readonly name: string;
  readonly path: string;
  /** Whether the box lists it, as an import does with each that it loaded. */
  readonly isStated: boolean;
}

/** If a box lists none, a name that is not written in the call may be any string that its Verilog can see. */
export function dataFilesOf(
  box: Pick<NetBlackBox, "dataFiles" | "parameters">,
  sources: Sources,
  { texts }: VerilogInputs,
  moreFolders: readonly string[],
): DataFile[] {
  const stated = new Map(Object.entries(box.dataFiles ?? {}));
  const strings = (): string[] => {
    const defines = Object.values(sources.defines).map((text) => new SourceText(text));
    const literals = [...defines, ...texts.values()].flatMap((source) => source.literals.map(({ value }) => value));
    return [...Object.values(box.parameters), ...literals].filter((value) => typeof value === "string");
  };
  const found = [...texts].flatMap(([from, { loads }]) => {
    const isOpen = loads.some(({ literal }) => !literal);
    const others = isOpen ? (stated.size > 0 ? stated.keys() : strings()) : [];
    const names = new Set([...loads.flatMap(({ literal }) => literal?.value ?? []), ...others]);
    return [...names].flatMap((name) => {
      const given = stated.get(name);
      const path = given ? resolve(given) : findFile(name, [dirname(from), ...sources.includeFolders, ...moreFolders]);
      return path && !texts.has(path) ? [{ from, name, path, isStated: given !== undefined }] : [];
    });
  });
  for (const { path } of found) noteInput(path);
  return found;
}

/** The working folder comes last. */
export function findFile(name: string, folders: readonly string[]): string | undefined {
  return firstFileIn(name, [...folders, "."]);
}
