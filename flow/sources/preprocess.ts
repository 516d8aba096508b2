/**
 * Verilog's preprocessor (IEEE 1800-2017, clause 22). Yosys has two, which differ from each other and from simulators',
 * and neither gives its result as text. With this one, both front ends get the same words, and each has its place.
 */
import { dirname } from "node:path";
import type { SourceLocation } from "../../hdl/backend.js";
import { Conditions } from "./conditions.js";
import { firstFileIn } from "./find-file.js";
import { type Macro, readList, readMacro, substitute } from "./macros.js";
import { readText } from "./read-text.js";
import { Reader, sourceError } from "./reader.js";
import type { Sources } from "./sources.js";
import type { Token } from "./tokens.js";

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** The text of each file that was opened. */
  readonly texts: ReadonlyMap<string, string>;
  readonly includes: readonly Include[];
  /** Each `` `ifdef `` and the like that was decided. */
  readonly tests: readonly { readonly macro: string; readonly location: SourceLocation }[];
  /** The tokens between each `translate_off` comment and its `translate_on`, which simulators read and synthesis does not. */
  readonly untranslated: readonly { readonly start: number; readonly end: number; readonly location: SourceLocation }[];
}

export interface Include {
  readonly name: string;
  readonly path: string;
  readonly location: SourceLocation;
}

const deepest = 200;
const mostTokens = 20_000_000;
const name = /[ \t]*(?:([A-Za-z_][\w$]*)|\\(\S+))/y;
const restOfLine = /(?:(?!\/[/*]).)*/y;
const translation = /^\/[/*]\s*(?:synopsys|synthesis|pragma|cadence|xilinx)\s+(?:translate|synthesis)[_ ](on|off)\b/;

/** Directives that change the meaning of what follows, with the pattern of their arguments. */
const passedOn: Readonly<Record<string, RegExp>> = {
  default_nettype: /[ \t]+\w+/y,
  timescale: /[ \t]*\d+\s*[a-z]+\s*\/\s*\d+\s*[a-z]+/y,
  unconnected_drive: /[ \t]+\w+/y,
  nounconnected_drive: /(?:)/y,
  resetall: /(?:)/y,
};
const ignored = /^((end)?celldefine|end_keywords|(end)?protect|delay_mode_\w+|(no)?suppress_faults|\w+_portfaults)$/;
const ignoredWithLine = /^(line|pragma|begin_keywords|default_decay_time|default_trireg_strength)$/;

/** All files are one compilation unit, as they are to Icarus and Verilator. */
export function preprocess(sources: Sources): Preprocessed {
  const preprocessor = new Preprocessor(sources);
  for (const file of sources.files) preprocessor.readFile(file);
  const { tokens, texts, includes, tests, untranslated } = preprocessor;
  return { tokens, texts, includes, tests, untranslated };
}

/** The tokens that synthesis sees. */
export function translated({ tokens, untranslated }: Preprocessed): Token[] {
  const starts = [0, ...untranslated.map(({ end }) => end)];
  return starts.flatMap((start, index) => tokens.slice(start, untranslated[index]?.start));
}

class Preprocessor implements Preprocessed {
  readonly tokens: Token[] = [];
  readonly texts = new Map<string, string>();
  readonly includes: Include[] = [];
  readonly tests: Preprocessed["tests"][number][] = [];
  readonly untranslated: Preprocessed["untranslated"][number][] = [];
  private readonly macros: Map<string, Macro>;
  private readonly conditions = new Conditions();
  private readonly readers: Reader[] = [];
  private isSpaced = true;
  private translateOff?: { readonly start: number; readonly location: SourceLocation };

  constructor(private readonly sources: Sources) {
    this.macros = new Map(Object.entries(sources.defines).map(([macro, body]) => [macro, { body }]));
  }

  readFile(file: string): void {
    this.open(file);
    this.readDownTo(0);
    this.conditions.requireClosed();
    this.endUntranslated();
  }

  private open(file: string): void {
    const text = this.texts.get(file) ?? readText(file);
    this.texts.set(file, text);
    this.readers.push(new Reader(file, `${text}\n`));
    this.isSpaced = true;
  }

  private readDownTo(depth: number): void {
    while (this.readers.length > depth) {
      const reader = this.readers[this.readers.length - 1];
      if (reader.isAtEnd) this.readers.pop();
      else this.readLexeme(reader);
    }
  }

  private readLexeme(reader: Reader): void {
    const { location } = reader;
    const quoted = reader.use && reader.take(/`"((?:`\\`"|[\s\S])*?)`"/y);
    const { kind, text } = quoted ? { kind: "string" as const, text: quoted[1] } : reader.next();
    if (kind === "directive") this.obey(text.slice(1), reader, location);
    else if (!this.conditions.isActive) return;
    else if (kind === "space") this.isSpaced = true;
    else if (kind === "comment") this.readComment(text, location);
    else this.add(kind, quoted ? this.quote(text, location) : text, location);
  }

  private add(kind: Token["kind"], text: string, { file, line, column }: SourceLocation): void {
    const last = this.tokens.at(-1);
    // Simulators join a name with what a macro puts right beside it, as in core_`SIZE.
    if (!this.isSpaced && last?.kind === "word" && /^\w/.test(last.text) && /^\w+$/.test(text)) {
      this.tokens[this.tokens.length - 1] = { ...last, text: last.text + text };
      return;
    }
    const token = { kind, text, isSpaced: this.isSpaced, file, line, column };
    if (this.tokens.push(token) > mostTokens) {
      throw sourceError(token, `The sources pass the limit of ${mostTokens} words here. Import a part of them.`);
    }
    this.isSpaced = false;
  }

  private readComment(text: string, location: SourceLocation): void {
    if (text.startsWith("/*") && !text.endsWith("*/")) throw sourceError(location, "This comment has no end. Add */.");
    const switched = translation.exec(text)?.[1];
    if (switched === "off") this.translateOff ??= { start: this.tokens.length, location };
    if (switched === "on") this.endUntranslated();
    this.isSpaced = true;
  }

  private endUntranslated(): void {
    if (this.translateOff) this.untranslated.push({ ...this.translateOff, end: this.tokens.length });
    this.translateOff = undefined;
  }

  private obey(directive: string, reader: Reader, location: SourceLocation): void {
    const { conditions, macros } = this;
    const readName = (): string => {
      const [, plain, escaped] = reader.take(name) ?? [];
      if (!plain && !escaped) throw sourceError(location, `\`${directive} needs the name of a macro after it.`);
      return plain ?? escaped;
    };
    const test = (): boolean => {
      reader.take(/\s*/y);
      const macro = readName();
      this.tests.push({ macro, location });
      return macros.has(macro) !== (directive === "ifndef");
    };
    if (directive === "ifdef" || directive === "ifndef") conditions.begin(test, location);
    else if (directive === "elsif") conditions.branch(test, directive, location);
    else if (directive === "else") conditions.branch(() => true, directive, location);
    else if (directive === "endif") conditions.end(location);
    else if (!conditions.isActive) {
      // A macro's text may hold half of a condition.
      if (directive === "define") readMacro(reader);
    } else if (directive === "define") macros.set(readName(), readMacro(reader));
    else if (directive === "undef") macros.delete(readName());
    else if (directive === "undefineall") macros.clear();
    else if (directive === "include") this.include(reader, location);
    else if (directive === "__FILE__") this.add("string", JSON.stringify(location.file), location);
    else if (directive === "__LINE__") this.add("number", `${location.line}`, location);
    else if (Object.hasOwn(passedOn, directive)) {
      const operands = reader.take(passedOn[directive])?.[0] ?? this.expand(reader.take(restOfLine)?.[0], location);
      this.add("directive", `\`${directive} ${operands.trim()}`, location);
    } else if (macros.has(directive)) this.use(directive, location);
    else if (ignoredWithLine.test(directive)) reader.take(restOfLine);
    else if (!ignored.test(directive)) {
      const wayOut = "Give it in `defines` or with --define, or list the file that defines it before this one.";
      throw sourceError(location, `The macro ${directive} is not defined. ${wayOut}`);
    }
  }

  private use(macroName: string, location: SourceLocation): void {
    const macro = this.macros.get(macroName) as Macro;
    // A macro may end with the name of another, whose arguments then follow its use.
    const holder = macro.formals && this.readers.findLast((reader) => !reader.take(/\s*$/y));
    if (macro.formals && !holder?.take(/(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*\(/y)) {
      throw sourceError(location, `\`${macroName} needs its arguments, in brackets.`);
    }
    const text = substitute(macroName, macro, holder ? readList(holder) : [], location);
    this.requireRoom(`\`${macroName} uses`, location);
    this.readers.push(new Reader(location.file, text, location));
  }

  private include(reader: Reader, location: SourceLocation): void {
    const spelled =
      reader.take(/\s*("[^"\n]*"|<[^>\n]*>)/y)?.[1] ?? this.expand(reader.take(restOfLine)?.[0], location);
    const wanted = /^["<](.+)[">]$/.exec(spelled.trim())?.[1];
    if (!wanted) throw sourceError(location, "`include needs a file's name, in quotes.");
    const folders = [dirname(location.file), ...this.sources.includeFolders, "."];
    const path = firstFileIn(wanted, folders);
    if (!path) {
      const wayOut = "Give its folder in `includeFolders`, or with --include.";
      throw sourceError(location, `There is no file ${wanted} to include. ${wayOut}`);
    }
    this.requireRoom(`${wanted} includes`, location);
    this.includes.push({ name: wanted, path, location });
    this.open(path);
  }

  private requireRoom(subject: string, location: SourceLocation): void {
    if (this.readers.length < deepest) return;
    throw sourceError(location, `${subject} itself, or is over ${deepest} deep. End that with an \`ifndef.`);
  }

  /** The string for what stands between `` `" `` and its twin. */
  private quote(text: string, location: SourceLocation): string {
    const parts = text.split('`\\`"').map((part) => (part.includes("`") ? this.expand(part, location) : part));
    return `"${parts.join('\\"').replace(/\s*\n\s*/g, " ")}"`;
  }

  /** A piece of text with its macros expanded. */
  private expand(text: string | undefined, location: SourceLocation): string {
    const { length: start } = this.tokens;
    const { isSpaced } = this;
    // An empty token keeps the first word apart from the one before.
    this.add("symbol", "", location);
    this.readDownTo(this.readers.push(new Reader(location.file, text ?? "", location)) - 1);
    const words = this.tokens
      .splice(start)
      .slice(1)
      .map((token) => (token.isSpaced ? ` ${token.text}` : token.text));
    const end = this.isSpaced ? " " : "";
    this.isSpaced = isSpaced;
    return words.join("") + end;
  }
}
