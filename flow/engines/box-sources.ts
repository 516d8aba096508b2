/** Black boxes' Verilog on a simulator's command line. A file is named where it lies, unless it must be changed. */
import { basename, isAbsolute, relative, resolve } from "node:path";
import type { Part } from "../boxes/arrange.js";
import { findFile } from "../boxes/box-inputs.js";
import { defineLines, undefineLines } from "../boxes/directives.js";
import { type Language, languageOf, withIncluded } from "../boxes/groups.js";
import { quote, redirectLoads } from "../boxes/loads.js";
import type { Edit, SourceText } from "../boxes/source-text.js";

export interface BoxSources {
  /** In the order in which to compile them. */
  readonly files: readonly string[];
  /** Those files and the ones that they include. */
  readonly opened: readonly string[];
  readonly includeFolders: readonly string[];
  /** The files to write in the build's folder. */
  readonly written: Readonly<Record<string, string>>;
  /** The user's file that each changed copy stands for. */
  readonly originals: ReadonlyMap<string, string>;
  /** The first of the user's files that is SystemVerilog. */
  readonly systemVerilog?: string;
}

/** What the harness has, and so what a file starts with. */
const timescale = "`timescale 1ns/1ps";
const afresh = ["`resetall", timescale];

/** `defines` are the macros that the engine gives to every file. */
export function boxSources(parts: readonly Part[], defines: Readonly<Record<string, string>>): BoxSources {
  const includeFolders = [...new Set(parts.flatMap(foldersOf))];
  const { names, written } = changedCopies(parts, includeFolders);
  const files: string[] = [];
  const languages = new Map<string, Language>();
  const say = (lines: readonly string[]): void => {
    const name = `directives${files.length}.v`;
    written[name] = `${lines.join("\n")}\n`;
    files.push(name);
  };
  for (const part of parts) {
    const own = part.sources.defines;
    if (part.isSealed) say([...afresh, ...defineLines(own)]);
    for (const file of part.sources.files.filter((each) => !languages.has(each))) {
      const language = languageOf(file, withIncluded(file, part));
      languages.set(file, language);
      if (language === "verilog") say(['`begin_keywords "1364-2005"']);
      files.push(names.get(file) ?? file);
      if (language === "verilog") say(["`end_keywords"]);
    }
    const hidden = Object.fromEntries(Object.entries(defines).filter(([macro]) => Object.hasOwn(own, macro)));
    if (part.isSealed) say([...afresh, ...undefineLines(Object.keys(own)), ...defineLines(hidden)]);
  }
  const [systemVerilog] = [...languages].find(([, language]) => language === "systemVerilog") ?? [];
  return {
    files,
    opened: [...new Set(parts.flatMap(({ texts }) => Array.from(texts.keys(), (file) => names.get(file) ?? file)))],
    includeFolders,
    written,
    originals: new Map(Array.from(names, ([file, copy]) => [copy, file])),
    systemVerilog,
  };
}

/** Verilator also takes missing modules from these, even for a generate block that is not built. An import lacks none. */
function foldersOf({ sources, links, boxes }: Part): readonly string[] {
  if (boxes.some(({ blackBox }) => blackBox.checks === undefined)) return sources.includeFolders;
  return sources.includeFolders.filter((folder) => links.some(({ name, path }) => resolve(folder, name) === path));
}

function changedCopies(
  parts: readonly Part[],
  folders: readonly string[],
): { names: Map<string, string>; written: Record<string, string> } {
  const owners = new Map(parts.flatMap((part) => Array.from(part.texts.keys(), (file) => [file, part] as const)));
  for (const part of parts) for (const file of part.changed ?? []) owners.set(file, part);
  const texts = new Map(Array.from(owners, ([file, part]) => [file, part.texts.get(file) as SourceText]));
  const edits = new Map(Array.from(texts, ([file, source]) => [file, editsOf(file, source, parts)]));
  const links = parts.flatMap((part) => part.links.filter(({ from }) => owners.get(from) === part));
  // Simulators look in the folders of all boxes, and not first beside the file that asks.
  const astray = new Set(links.filter(({ name, path }) => findFile(name, folders) !== path || !isFound(name, folders)));
  const changed = new Set(
    [...edits].filter(([file, all]) => all.length > 0 || owners.get(file)?.changed?.has(file)).map(([file]) => file),
  );
  for (const { from, range } of astray) if (range) changed.add(from);
  for (const file of changed) for (const { from, path, range } of links) if (path === file && range) changed.add(from);
  const nameOf = (file: string, index: number): string => `copy${index}/${basename(file).replace(/[^\w.]/g, "_")}`;
  const names = new Map([...changed].map((file, index) => [file, isAbsolute(file) ? nameOf(file, index) : file]));
  const written = Array.from(names, ([file, name]) => {
    const relinked = links.flatMap((link) => {
      const { from, path, range } = link;
      const isMoved = from === file && (names.has(path) || astray.has(link));
      return isMoved && range ? [{ ...range, text: `"${names.get(path) ?? path}"` }] : [];
    });
    return [name, (texts.get(file) as SourceText).edited([...(edits.get(file) ?? []), ...relinked])];
  });
  return { names, written: Object.fromEntries(written) };
}

/** A build does not run in the working folder. */
function isFound(name: string, folders: readonly string[]): boolean {
  return folders.some((folder) => resolve(folder, name) === findFile(name, folders));
}

function editsOf(file: string, source: SourceText, parts: readonly Part[]): Edit[] {
  const readers = parts.filter(({ texts }) => texts.has(file));
  // The simulator runs in the working folder, and what it finds there for a hand-written box is that box's file.
  const targets = readers.flatMap(({ dataFiles, isSealed }) =>
    dataFiles.filter(({ from, name, isStated }) => from === file && (isStated || isSealed || !findFile(name, []))),
  );
  const loads = redirectLoads(source, new Map(targets.map(({ name, path }) => [name, openable(path)])));
  const isTimed = readers.every(({ isSealed }) => isSealed) && readers.some(hasDelays);
  return [...loads, ...(isTimed ? shortDelays(file, source) : [])];
}

/** Brackets after a `#` hold parameters, unless no name comes before it, or the name is `assign`. */
function hasDelays({ texts }: Part): boolean {
  return [...texts.values()].some(({ code }) => /#\s*[\w`]|(?:\b(?:assign|wire|begin)|[=;)\]])\s*#/.test(code));
}

/** Icarus opens no file whose name is not plain ASCII. */
function openable(path: string): string {
  return quote(path) === `"${path}"` ? path : relative(".", path);
}

/** A delay must end within a tick of the harness, whatever its unit. After `resetall` that is a second. */
function shortDelays(file: string, { code, text }: SourceText): Edit[] {
  const matches = [...code.matchAll(/`resetall\b(?!\s*`timescale)|`timescale\s*\d+\s*[mu]?s\s*\/\s*\d+\s*\w+/g)];
  return matches.map(({ 0: found, index }) => {
    const line = text.slice(0, index).split("\n").length;
    const lines = found === "`resetall" ? [...afresh, `\`line ${line} ${quote(file)} 0`, ""] : [timescale];
    return { start: index, end: index + found.length, text: lines.join("\n") };
  });
}
