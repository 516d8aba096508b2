/** Just enough of TypeScript's syntax to scan a file in a millisecond, where loading its parser takes hundreds. */

const comment = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/;
const quoted = /"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|`[^`\\]*(?:\\[\s\S][^`\\]*)*`/;
const expression = /\/(?<=[(,=:[!&|?{;] ?\/)(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/;
const plain = /[\w$\u00aa-\u1fff\u3040-\ud7ff]+|[=!]==?|=>|(?:&&|\|\||\?\?)=?|\?\.|\.\.\.|[-+*<>]=(?=\s)|\n|\S/;
const tokenPattern = new RegExp([comment, quoted, expression, plain].map(({ source }) => source).join("|"), "g");
const keywords: ReadonlySet<string> = new Set(
  "if else while for do switch case return of in const let var function new typeof await void throw as".split(" "),
);

/** A file's tokens, known by their index. */
export class Tokens {
  /** A string or a regular expression is `"0"`, like a number. */
  readonly texts: string[] = [];
  readonly lines: number[] = [];
  /** The bracket that holds each, or -1. */
  readonly parents: number[] = [];
  private readonly partners = new Map<number, number>();

  constructor(source: string) {
    const { texts, lines, parents, partners } = this;
    let line = 1;
    let parent = -1;
    for (const text of source.match(tokenPattern) ?? []) {
      const first = text[0];
      const isText = text.length > 1 && "\"'`/".includes(first);
      if (text !== "\n" && !(first === "/" && (text[1] === "/" || text[1] === "*"))) {
        if (")]}".includes(first) && parent >= 0) {
          partners.set(parent, texts.length).set(texts.length, parent);
          parent = parents[parent];
        }
        parents.push(parent);
        lines.push(line);
        if ("([{".includes(first)) parent = texts.length;
        texts.push(isText ? "0" : text);
      }
      if (text === "\n") line++;
      else if (isText) line += text.split("\n").length - 1;
    }
  }

  is(index: number, ...texts: readonly string[]): boolean {
    return texts.includes(this.texts[index]);
  }

  isName(index: number): boolean {
    const text = this.texts[index] ?? "";
    return /^[A-Za-z_$\u00aa-\uffff]/.test(text) && (!keywords.has(text) || this.isMember(index));
  }

  isMember(index: number): boolean {
    return this.is(index - 1, ".", "?.");
  }

  /** The other half of a bracket. Any other token is its own. */
  partner(index: number): number {
    return this.partners.get(index) ?? index;
  }

  /** The token after this one, and after all that it opens. */
  after(index: number): number {
    return Math.max(index, this.partner(index)) + 1;
  }

  /** The token after the expression that starts here. */
  expressionEnd(start: number): number {
    let index = start;
    while (index < this.texts.length && !this.is(index, ",", ";", ")", "]", "}")) {
      index = this.after(index);
      if (this.startsLine(index)) break;
    }
    return index;
  }

  /** Whether a statement starts here, after one with no semicolon. */
  startsLine(index: number): boolean {
    return (
      this.lines[index] > this.lines[index - 1] &&
      /^\w/.test(this.texts[index]) &&
      /[\w)\]}]$/.test(this.texts[index - 1])
    );
  }

  /** The token after an operand such as `a.b[c](d)` that starts here. */
  operandEnd(start: number): number {
    let index = this.after(start);
    while (this.is(index, ".", "?.", "(", "[", "!") || this.isMember(index)) index = this.after(index);
    return index;
  }

  /** The start of the operand whose last token this is. */
  operandStart(last: number): number {
    for (let index = Math.min(last, this.partner(last)); ; ) {
      const isApplied = this.is(index, "(", "[") && this.endsOperand(index - 1);
      if (!isApplied && !this.isMember(index)) return index;
      index = this.partner(index - (isApplied ? 1 : 2));
      if (index >= last) return last;
    }
  }

  endsOperand(index: number): boolean {
    if (this.is(index, ")")) return !this.is(this.partner(index) - 1, "if", "for", "while");
    return this.isName(index) || this.is(index, "]");
  }
}
