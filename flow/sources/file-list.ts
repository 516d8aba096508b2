/** File lists, as Verilator's `-f` and Icarus's `-c` take them. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { harmlessWords, isHarmlessFile } from "./list-flags.js";
import { plusParts, readWords, unquoted, type Word, withVariables } from "./list-words.js";
import { sourceError } from "./reader.js";

export function isFileList(path: string): boolean {
  return /\.(f|vc|flist)$/i.test(path);
}

export function isVhdl(path: string): boolean {
  return /\.vhdl?$/i.test(path);
}

/** A list that is being read. */
interface Open {
  readonly path: string;
  /** Where a relative path may start, in order. */
  readonly bases: readonly string[];
  /** Whether a simulator that was given the same words would start at the working folder. */
  readonly meansWorkingFolder: boolean;
  readonly parent?: Open;
}

/** All that some lists say. Every path is absolute. */
export class FileLists {
  readonly files: string[] = [];
  readonly defines = new Map<string, string>();
  readonly includeFolders: string[] = [];
  /** Those of the outermost lists. A simulator is often run there, so names in the Verilog may start there. */
  readonly ownFolders: string[] = [];
  readonly libraryFiles = new Map<string, Word>();
  readonly libraryFolders: string[] = [];
  readonly extensions: string[] = [];
  readonly parameters = new Map<string, Word>();
  top?: string;
  private readonly finished = new Set<string>();

  constructor(private readonly workingFolder: string) {}

  /** `flag` is `-F` for a list whose paths start beside it. */
  add(given: string, flag = "-f"): void {
    this.ownFolders.push(dirname(resolve(given)));
    this.read(resolve(given), flag !== "-F" && !isAbsolute(given));
  }

  private read(path: string, meansWorkingFolder: boolean, parent?: Open): void {
    if (this.finished.has(path)) return;
    const bases = [dirname(path), ...(parent?.bases ?? [])];
    for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) bases.push(dirname(folder));
    const list = { path, bases: [...new Set(bases)], meansWorkingFolder, parent };
    const waiting = readWords(path).reverse();
    while (waiting.length > 0) this.obey(waiting, list);
    this.finished.add(path);
  }

  /** Takes a file, or a flag and its value, from the end of `waiting`. */
  private obey(waiting: Word[], list: Open): void {
    const word = waiting.pop() as Word;
    const text = /^["']/.test(word.text) ? unquoted(word.text) : word.text;
    const value = (): string => {
      const next = waiting.pop();
      if (!next) throw sourceError(word, `${text} needs a value after it.`);
      return next.text;
    };
    const folders = (names: string[]): string[] => names.flatMap((name) => this.find(name, word, list) ?? []);
    const file = (name: string): string => this.find(name, word, list) ?? refuseMissing(name, word);
    const attached = (): string => text.slice(2) || value();

    if (!/^[-+]/.test(text)) this.addFile(word, waiting, list);
    else if (/^-[fFc]$|^-file$/.test(text)) this.nest(file(value()), word, list);
    else if (/^-[vl]$/.test(text)) this.addLibrary(value(), word, list);
    else if (/^--?top(-module)?$|^-s$/.test(text)) this.top = unquoted(value());
    else if (text === "-FI") this.files.unshift(file(value()));
    else if (text === "-incdir") this.includeFolders.push(...folders([value()]));
    else if (text === "-define" || text === "--define") this.define(value(), word);
    else if (text.startsWith("+incdir+")) this.includeFolders.push(...folders(plusParts(text)));
    else if (text.startsWith("+libdir+")) this.libraryFolders.push(...folders(plusParts(text)));
    else if (text.startsWith("+libext+")) this.extensions.push(...plusParts(text).map(unquoted));
    else if (text.startsWith("+define+")) for (const part of plusParts(text)) this.define(part, word);
    else if (/^(\+parameter|-pvalue)\+/.test(text)) this.setParameter(text.replace(/^.\w+\+/, ""), word);
    else if (text.startsWith("-I")) this.includeFolders.push(...folders([attached()]));
    else if (text.startsWith("-y")) this.libraryFolders.push(...folders([attached()]));
    else if (text.startsWith("-D")) this.define(attached(), word);
    else if (text.startsWith("-U")) this.defines.delete(attached());
    else if (text.startsWith("-G")) this.setParameter(attached(), word);
    else {
      const count = harmlessWords(text, waiting.at(-1)?.text);
      if (count === 2) value();
      if (count > 0) return;
      throw sourceError(word, `Ferrite does not know ${text}, which may change the design. Take it out of the list.`);
    }
  }

  private addFile(word: Word, waiting: Word[], list: Open): void {
    if (isHarmlessFile(unquoted(word.text))) return;
    // Verilator looks in the folders of includes and libraries too.
    const path =
      this.find(word.text, word, list, [...this.includeFolders, ...this.libraryFolders]) ??
      this.findWithSpaces(word, waiting, list) ??
      refuseMissing(word.text, word);
    if (isVhdl(path)) throw sourceError(word, `${word.text} is VHDL, which Ferrite cannot read.`);
    if (isFileList(path)) this.nest(path, word, list);
    else this.files.push(path);
  }

  /** To Icarus, a whole line is one name. */
  private findWithSpaces(word: Word, waiting: Word[], list: Open): string | undefined {
    const rest = waiting.splice(waiting.findLastIndex(({ line }) => line !== word.line) + 1).reverse();
    return this.find([word, ...rest].map(({ text }) => text).join(" "), word, list);
  }

  private addLibrary(name: string, word: Word, list: Open): void {
    // To other simulators than Icarus, -l names a log.
    if (name.endsWith(".log")) return;
    this.libraryFiles.set(this.find(name, word, list) ?? refuseMissing(name, word), word);
  }

  private nest(path: string, word: Word, list: Open): void {
    for (let open: Open | undefined = list; open; open = open.parent) {
      if (realpathSync(open.path) !== realpathSync(path)) continue;
      throw sourceError(word, `${path} includes itself through this line. Take the line out.`);
    }
    this.read(path, list.meansWorkingFolder && word.text !== "-F", list);
  }

  private define(setting: string, word: Word): void {
    const [, name, value = "1"] = /^([A-Za-z_][\w$]*)(?:=(.*))?$/.exec(setting.replace(/^"(.*)"$/, "$1")) ?? [];
    if (!name) throw sourceError(word, `${setting} is not a macro. Write NAME or NAME=value.`);
    if (/^"[\d_]*('s?[bodh][\da-f_]+|\d)"$/i.test(value)) {
      const number = unquoted(value);
      const wayOut = `Write ${name}=${number} or ${name}=\\"${number}\\".`;
      throw sourceError(word, `${value} is a number to Verilator, and a string to Icarus. ${wayOut}`);
    }
    const text = /^"[^"\\]*"$/.test(value) ? value : unquoted(value);
    // A bare `$` may begin a system function, as in $clog2(8).
    this.defines.set(
      name,
      text.replace(/\$[{(]\w+[})]|\$[A-Z_][A-Z\d_]*\b/g, (variable) => withVariables(variable, word)),
    );
  }

  private setParameter(setting: string, word: Word): void {
    const [, name, text] = /^(?:[\w$]+\.)?([A-Za-z_][\w$]*)=(.+)$/.exec(setting) ?? [];
    if (!name) throw sourceError(word, `${setting} does not set a parameter of the top. Write NAME=value.`);
    this.parameters.set(name, { ...word, text });
  }

  private find(spelled: string, word: Word, list: Open, more: readonly string[] = []): string | undefined {
    const name = withVariables(unquoted(spelled), word).replaceAll("\\", "/");
    const folders = [...list.bases, this.workingFolder, ...more];
    const path = folders.map((folder) => resolve(folder, name)).find((each) => existsSync(each));
    const rival = resolve(this.workingFolder, name);
    const isInDoubt = list.meansWorkingFolder && !/^\.\/?$/.test(name) && existsSync(rival);
    if (path && isInDoubt && realpathSync(rival) !== realpathSync(path)) {
      const wayOut = "Give the list with -F for the first, or write the whole path.";
      throw sourceError(word, `${name} could be ${path} or ${rival}. ${wayOut}`);
    }
    return path;
  }
}

function refuseMissing(spelled: string, word: Word): never {
  const name = withVariables(unquoted(spelled), word);
  if (name.includes("*")) throw sourceError(word, `A list cannot hold a pattern, such as ${name}. Name each file.`);
  const where = isAbsolute(name) ? "" : " beside this list, in a folder above it, or in the working folder";
  throw sourceError(word, `There is no file ${name}${where}.`);
}
