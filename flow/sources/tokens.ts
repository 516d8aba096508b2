/** The words of Verilog and SystemVerilog (IEEE 1800-2017, clause 5). */
import type { SourceLocation } from "../../hdl/backend.js";

/** What a macro gave has the place of the macro's use. */
export interface Token extends SourceLocation {
  /** A `word` is a name or a keyword. `8'hff` is two numbers: `8` and `'hff`. A `directive` is whole, as `` `resetall ``. */
  readonly kind: "word" | "system" | "number" | "string" | "symbol" | "directive";
  readonly text: string;
  /** Whether white space or a comment comes before it. Without, it may be part of one word with the token before. */
  readonly isSpaced: boolean;
}

export type Lexeme = Token["kind"] | "space" | "comment";

const patterns: Readonly<Record<Lexeme, RegExp>> = {
  space: /\s+/,
  word: /[A-Za-z_][\w$]*|\\\S+/,
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  number: /\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?|'[sS]?[bodhBODH](?:[ \t]*[\da-fA-FxXzZ?_]+)?|'[01xXzZ]/,
  system: /\$[\w$]+/,
  string: /"(?:\\\r\n|\\[\s\S]|[^"\\\n])*"/,
  directive: /`[A-Za-z_][\w$]*/,
  symbol: /<<<=?|>>>=?|[=!]=[=?]|\|[-=]>|<<=?|>>=?|[-+*/%&|^<>=!]=|&&|\|\||\*\*|\+\+|--|::|[-+]:|->|##|[\s\S]/,
};

const kinds = Object.keys(patterns) as Lexeme[];
const anyLexeme = new RegExp(kinds.map((kind) => `(${patterns[kind].source})`).join("|"), "y");

/** What begins at a position before the end of the text. */
export function lexemeAt(text: string, position: number): { kind: Lexeme; text: string } {
  anyLexeme.lastIndex = position;
  const match = anyLexeme.exec(text) as RegExpExecArray;
  return { kind: kinds[match.indexOf(match[0], 1) - 1], text: match[0] };
}

/** An escaped name is the same name as the plain one. */
export function nameIn({ text }: Token): string {
  return text.startsWith("\\") ? text.slice(1) : text;
}
