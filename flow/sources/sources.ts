/** Someone's Verilog, as a simulator's command line would name it. */
import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, type NetBlackBox, requireLegal } from "../../hdl/backend.js";
import { FileLists, isFileList } from "./file-list.js";
import { withLibraries } from "./libraries.js";
import { unquoted, type Word } from "./list-words.js";
import { sourceError } from "./reader.js";

export type SourceOptions = Pick<NetBlackBox, "files" | "defines" | "includeFolders">;

/** Every path is absolute, and no file is a list. */
export interface Sources {
  readonly files: readonly string[];
  /** Each macro's text. */
  readonly defines: Readonly<Record<string, string>>;
  /** Where to look for an `include` that is not beside the file that asks for it. */
  readonly includeFolders: readonly string[];
}

interface TopOptions {
  readonly top?: string;
  readonly parameters?: NetBlackBox["parameters"];
}

export function isListFlag(file: string): boolean {
  return file === "-f" || file === "-F";
}

/** A file is a list if its name says so, or if `-f` or `-F` comes before it. */
export function resolveSources(options: SourceOptions): Sources {
  return gather(options, process.cwd()).sources;
}

/** The same options with their lists read, which may also name the top and set its parameters. The options win. */
export function expandLists<Options extends SourceOptions & TopOptions>(
  options: Options,
  workingFolder = process.cwd(),
): Options & Sources {
  const { sources, lists, root } = gather(options, workingFolder, options.top);
  const top = options.top ?? lists.top ?? root;
  const isForThisTop = lists.top === undefined || lists.top === top;
  const listed = [...lists.parameters]
    .filter(([name]) => isForThisTop && !Object.hasOwn(options.parameters ?? {}, name))
    .map(([name, word]) => [name, parameterValue(name, word)]);
  const parameters = listed.length > 0 ? { ...Object.fromEntries(listed), ...options.parameters } : options.parameters;
  return { ...options, ...sources, top, parameters };
}

function gather(
  options: SourceOptions,
  workingFolder: string,
  top?: string,
): { sources: Sources; lists: FileLists; root?: string } {
  requireLegalSources(options);
  const { files: given, defines = {}, includeFolders = [] } = options;
  const lists = new FileLists(workingFolder);
  for (let index = 0; index < given.length; index++) {
    const file = given[index];
    if (isListFlag(file) && index + 1 < given.length) lists.add(given[++index], file);
    else if (isFileList(file)) lists.add(file);
    else lists.files.push(resolve(file));
  }
  const texts = Object.entries({ ...Object.fromEntries(lists.defines), ...defines })
    .filter(([, value]) => value !== false)
    .map(([name, value]) => [name, value === true ? "1" : `${value}`]);
  const folders = [...includeFolders.map((folder) => resolve(folder)), ...lists.includeFolders];
  const sourcesOf = (files: readonly string[]): Sources => ({
    files: [...new Set(files)],
    defines: Object.fromEntries(texts),
    includeFolders: [...new Set([...folders, ...files.map((file) => dirname(file)), ...lists.ownFolders])],
  });
  const { files, root } = withLibraries(sourcesOf(lists.files), lists, top ?? lists.top);
  if (files.length === 0 && given.length > 0) throw new InputError(`${given.at(-1)} names no Verilog file.`);
  return { sources: sourcesOf(files), lists, root };
}

function requireLegalSources({ files, defines = {}, includeFolders = [] }: SourceOptions): void {
  const paths = {
    legal: "a list of paths",
    accepts: (value: unknown) => Array.isArray(value) && value.every((path) => typeof path === "string" && path !== ""),
  };
  requireLegal("files", files, paths);
  requireLegal("includeFolders", includeFolders, paths);
  requireLegal("defines", defines, {
    legal: "an object, such as { WIDTH: 8, FAST: true }",
    accepts: (value) => typeof value === "object" && value !== null && !(Symbol.iterator in value),
  });
  for (const [name, text] of Object.entries(defines)) {
    if (!/^[A-Za-z_][\w$]*$/.test(name)) throw new InputError(`"${name}" cannot be the name of a macro.`);
    requireLegal(`The macro ${name}`, text, {
      legal: "one line of Verilog, a number, true or false",
      accepts: (value) =>
        typeof value === "string" ? !/[\r\n\0]/.test(value) : Number.isFinite(value) || /^b/.test(typeof value),
    });
  }
  // The folder of a missing file is left for that file's own message.
  const beside = new Set(files.map((file) => dirname(resolve(file))));
  for (const folder of includeFolders.filter((each) => !beside.has(each))) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
      throw new InputError(`There is no folder ${folder} to look for includes in.`);
    }
  }
}

function parameterValue(name: string, word: Word): string | number | bigint {
  const text = /^"[^"]*"$/.test(word.text) ? word.text : unquoted(word.text);
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  if (/^"[^"\\]*"$/.test(text)) return text.slice(1, -1);
  const wayOut = `Give ${name} in \`parameters\`, or with --param.`;
  throw sourceError(word, `A list can set a parameter to a decimal number or a string, but not to ${text}. ${wayOut}`);
}
