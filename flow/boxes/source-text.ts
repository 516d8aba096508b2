/** What a file of Verilog says in all its `ifdef`s at once, since each tool has macros of its own. */
import { exactName } from "../../hdl/backend.js";
import { lexemeAt } from "../sources/tokens.js";

/** Characters, up to but not including `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Range {
  readonly text: string;
}

/** A string, with its quotes in the range but not in the value. */
export interface Literal extends Range {
  readonly value: string;
}

/** A call of `$readmemh` or `$readmemb`. */
export interface Load extends Range {
  readonly task: string;
  readonly name: string;
  /** The name, if it is written out. */
  readonly literal?: Literal;
  /** From the comma after the name to the closing bracket. */
  readonly rest: string;
}

const commentsAndStrings = /\\\S+|\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\[\s\S]|[^"\\\n])*"/g;

/** A name where it is declared, or a port where it is connected. A type stands in neither place. */
const nameInUse =
  /(?:\b(?:input|output|inout|wire|reg|integer|signed|genvar|parameter|localparam|module)\s|[\],])\s*([a-z]\w*)\s*(?:\[[^\]]*\]\s*)*[,;=)]|(?:\.|\bmodule\s)\s*([a-z]\w*)\s*[(#]/g;
/** Each where no name of older Verilog could stand. */
const systemVerilogWords = new RegExp(
  [
    /(?<![\w$`.])(?:always_(?:ff|comb|latch)|typedef|endpackage|endinterface)\b/,
    /(?<![\w$`.]|begin\s*:\s*)(?:logic|int|bit)(?:\s*\[|\s+[\w`\\])/,
    /(?<![\w$`.])(?:(?:unique0?|priority)\s+(?:case|if)|final\s+(?:begin|\$))/,
    /(?<![\w$`.])(?:assert|assume|cover)(?:\s+(?:property|final)\b|\s*#0|\s*\((?!\s*\.))/,
    /\+\+|\$(?:bits|fatal)\b|\.\*|'[{01]/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

/** Without its comments and what its strings hold. The rest stays in its place. */
function codeOf(text: string): string {
  return text.replace(commentsAndStrings, (part) => {
    if (part.startsWith("\\")) return part;
    return part.startsWith('"') ? `"${" ".repeat(part.length - 2)}"` : " ".repeat(part.length);
  });
}

/** Where a range is once edits outside it have been made. */
export function shifted(range: Range, edits: readonly Edit[]): Range {
  const before = edits.filter(({ end }) => end <= range.start);
  const growth = before.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  return { start: range.start + growth, end: range.end + growth };
}

export class SourceText {
  private cachedCode?: string;
  private lineStarts?: number[];

  constructor(readonly text: string) {}

  get code(): string {
    this.cachedCode ??= codeOf(this.text);
    return this.cachedCode;
  }

  /** What follows each `` `include ``. It has no value if a macro gives the name. */
  get includes(): (Range & { readonly value?: string })[] {
    return Array.from(this.code.matchAll(/(`include\b\s*)(?:"( *)"|.*)/g), ({ 0: whole, 1: lead, 2: name, index }) => {
      const range = { start: index + lead.length, end: index + whole.length };
      return name === undefined ? range : this.literalAt(range);
    });
  }

  get literals(): Literal[] {
    const matches = this.code.matchAll(/" +"/g);
    return Array.from(matches, ({ 0: whole, index }) => this.literalAt({ start: index, end: index + whole.length }));
  }

  get loads(): Load[] {
    return [...this.code.matchAll(/(\$readmem[bh])\s*\(\s*/g)].flatMap(({ 0: lead, 1: task, index: start }) => {
      const from = start + lead.length;
      const [comma, close] = [this.findOutside(from, ","), this.findOutside(from, ")")];
      if (comma === undefined || close === undefined) return [];
      const quoted = /^(" *")\s*$/.exec(this.code.slice(from, comma))?.[1];
      const literal = quoted === undefined ? undefined : this.literalAt({ start: from, end: from + quoted.length });
      const [name, rest] = [this.lineOf(from, comma), this.lineOf(comma, close + 1)];
      return [{ start, end: close + 1, task, name, literal, rest }];
    });
  }

  /** The macros that it uses or tests. */
  get macrosRead(): string[] {
    return this.names(/`(?:(?:ifn?def|elsif)\s+)?([\w$]+)/g);
  }

  get macrosWritten(): string[] {
    return this.names(/`(?:define|undef)\s+([\w$]+)/g);
  }

  /** The macros that it writes whether or not they are defined already. */
  get macrosForced(): string[] {
    return this.names(/`(?:define|undef)\s+([\w$]+)(?![\w$])(?<!`ifndef\s+\1\s+`define\s+\1)/g);
  }

  /** Its modules, packages and the like. */
  get units(): string[] {
    return this.names(/(?<![\w$`])(?:(?:macro)?module|interface|package|primitive)\s+(?:automatic\s+)?\\?([\w$]+)/g);
  }

  /** Whether it has a name that SystemVerilog reserves, such as a net called `bit`. */
  get isOnlyVerilog(): boolean {
    return [...this.code.matchAll(nameInUse)].some(([, declared, name = declared]) => exactName(name) !== name);
  }

  get hasSystemVerilogWords(): boolean {
    return systemVerilogWords.test(this.code);
  }

  /** Of two edits that overlap, the one that starts first is made. One that is given twice is made once. */
  edited(edits: readonly Edit[]): string {
    let [result, position] = ["", 0];
    const distinct = new Map(edits.map((edit) => [`${edit.start} ${edit.text}`, edit]));
    for (const { start, end, text } of [...distinct.values()].sort((a, b) => a.start - b.start)) {
      if (start < position) continue;
      result += this.text.slice(position, start) + text;
      position = end;
    }
    return result + this.text.slice(position);
  }

  offsetOf({ line, column }: { readonly line: number; readonly column: number }): number {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    return this.lineStarts[line - 1] + column - 1;
  }

  private names(pattern: RegExp): string[] {
    return [...new Set(Array.from(this.code.matchAll(pattern), ([, name]) => name))];
  }

  private literalAt({ start, end }: Range): Literal {
    return { start, end, value: this.text.slice(start + 1, end - 1).replace(/\\(["\\])/g, "$1") };
  }

  /** The next such character that is in no further brackets. */
  findOutside(from: number, wanted: string): number | undefined {
    for (let position = from, depth = 0; position < this.code.length && depth >= 0; position++) {
      const character = this.code[position];
      if (character === wanted && depth === 0) return position;
      depth += Number("([{".includes(character)) - Number(")]}".includes(character));
    }
    return undefined;
  }

  /** A piece of the text on one line, without comments. */
  private lineOf(start: number, end: number): string {
    const piece = this.text.slice(start, end).replace(/\\\r?\n/g, " ");
    let line = "";
    for (let position = 0; position < piece.length; ) {
      const { kind, text } = lexemeAt(piece, position);
      line += kind === "space" || kind === "comment" ? " " : text;
      position += text.length;
    }
    return line;
  }
}
