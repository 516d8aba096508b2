/** A group's Verilog as words, and changes to those words. */
import type { Piece } from "../import/text/draft.js";
import { neededItems } from "../import/text/units.js";
import { outline, type Span, type Syntax } from "../sources/outline.js";
import { preprocess, translated } from "../sources/preprocess.js";
import type { Token } from "../sources/tokens.js";
import type { Group } from "./groups.js";
import type { Edit, SourceText } from "./source-text.js";

export class Reading {
  readonly tokens: readonly Token[];
  readonly items: readonly Syntax[];
  /** The units that the boxes need, and all that stands outside any unit. */
  readonly needed: readonly Syntax[];
  private readonly changes = new Map<number, string>();
  /** For each changed token, the whole span that was replaced. */
  private readonly replaced = new Map<number, Span>();

  /** `tops` are the names of the modules that are wanted. With `SYNTHESIS` defined, `translate_off` is honoured. */
  constructor(
    private readonly group: Group,
    toolDefines: Readonly<Record<string, string>>,
    tops: readonly string[],
  ) {
    const defines = { ...toolDefines, ...group.sources.defines };
    const preprocessed = preprocess({ ...group.sources, defines });
    this.tokens = "SYNTHESIS" in defines ? translated(preprocessed) : preprocessed.tokens;
    this.items = outline(this.tokens);
    const units = tops.flatMap((name) => this.unit(name) ?? []);
    const needed = new Set(units.flatMap((top) => neededItems(this.tokens, this.items, top)));
    this.needed = this.items.filter((item) => needed.has(item));
  }

  unit(wanted: string): Syntax | undefined {
    return this.items.find(({ kind, name }) => kind === "unit" && name === wanted);
  }

  /** New text must be one line. Nothing is done about words that an earlier change has taken in. */
  replace(span: Span, ...pieces: readonly Piece[]): void {
    if ([span, ...pieces].some((piece) => typeof piece !== "string" && this.isInsideChange(piece))) return;
    const text = pieces.map((piece) => (typeof piece === "string" ? piece : this.textOf(piece))).join(" ");
    for (let position = span.start; position < span.end; position++) {
      this.changes.set(position, position === span.start ? text : "");
      this.replaced.set(position, span);
    }
  }

  private isInsideChange({ start, end }: Span): boolean {
    const outer = this.replaced.get(start);
    return outer !== undefined && end <= outer.end && end - start < outer.end - outer.start;
  }

  /** With the changes so far. An escaped name has its closing space. */
  textAt(position: number): string {
    return this.changes.get(position) ?? this.tokens[position].text.replace(/^\\.*/, "$& ");
  }

  textOf({ start, end }: Span): string {
    let text = "";
    for (let position = start; position < end; position++) {
      text += (this.tokens[position].isSpaced && position > start ? " " : "") + this.textAt(position);
    }
    return text.replace(/\\\r?\n/g, "");
  }

  /** The changes, as edits to each file. Comments stay, every line keeps its number, and a macro's use that is touched is written out. */
  edits(): Map<string, Edit[]> {
    const { tokens } = this;
    const edits = new Map<string, Edit[]>();
    let done = 0;
    for (const position of [...this.changes.keys()].sort((a, b) => a - b)) {
      const token = tokens[position];
      const source = this.group.texts.get(token.file);
      if (position < done || !source || token.kind === "directive") continue;
      const site = { start: position, end: position + 1 };
      while (isAtSamePlace(tokens[site.start - 1], token)) site.start--;
      while (isAtSamePlace(tokens[site.end], token)) site.end++;
      done = site.end;
      const start = source.offsetOf(token);
      const end = endOfSite(source, start, token, tokens[site.end]);
      const breaks = source.text.slice(start, end).replace(/[^\r\n]/g, "");
      const own = edits.get(token.file) ?? [];
      edits.set(token.file, own);
      own.push({ start, end, text: this.textOf(site) + breaks });
    }
    return edits;
  }
}

function isAtSamePlace(one: Token | undefined, other: Token): boolean {
  return one?.file === other.file && one.line === other.line && one.column === other.column;
}

/** Of a token as it is written: plainly, or as a macro's use with the parts of a name that stand right beside it. */
function endOfSite(source: SourceText, start: number, token: Token, next: Token | undefined): number {
  if (source.text.startsWith(token.text, start)) return start + token.text.length;
  const nextStart = next?.file === token.file ? source.offsetOf(next) : undefined;
  let end = start;
  do end = source.code[end] === "`" ? endOfUse(source, end, token, next) : end + 1;
  while (end !== nextStart && /[\w$`]/.test(source.code[end] ?? ""));
  return end;
}

/** A bracket after a macro's name holds its arguments, unless it is the next token itself. */
function endOfUse(source: SourceText, start: number, token: Token, next: Token | undefined): number {
  const use = /(`[\w$]+)\s*/y;
  use.lastIndex = start;
  const [whole, name] = use.exec(source.code) as RegExpExecArray;
  const bracket = start + whole.length;
  const isOwnToken = next?.file === token.file && source.offsetOf(next) === bracket;
  const close = source.code[bracket] === "(" && !isOwnToken ? source.findOutside(bracket + 1, ")") : undefined;
  return close === undefined ? start + name.length : close + 1;
}
