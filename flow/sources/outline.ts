/**
 * The statements of Verilog and SystemVerilog, without their expressions. It judges nothing: what it does not know runs to
 * the next semicolon, and faults are left for a front end to report.
 */
import { nameIn, type Token } from "./tokens.js";

/** Tokens, by their positions, up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * | kind         | keyword                                  | head                  | children                         |
 * | ------------ | ---------------------------------------- | --------------------- | -------------------------------- |
 * | `unit`       | module, interface, package, ...          | its header, with `;`  | its items                        |
 * | `subroutine` | function, task                           | its header, with `;`  | declarations and statements      |
 * | `procedure`  | always, always_ff, initial, final, ...   |                       | one statement                    |
 * | `block`      | begin, fork, generate                    |                       | items or statements              |
 * | `if`         | if                                       | inside its brackets   | one arm, or two                  |
 * | `case`       | case, casez, casex                       | inside its brackets   | `arm`s                           |
 * | `arm`        | its first token, such as default         | its labels            | one statement                    |
 * | `loop`       | for, while, repeat, foreach, do, forever | inside its brackets   | one statement                    |
 * | `timing`     | @, #, ##, wait                           | what follows that     | one statement, which may be `;`  |
 * | `assertion`  | assert, assume, cover, restrict, expect  | inside its brackets   | what a pass does, and a failure  |
 * | `opaque`     | class, specify, property, ...            |                       |                                  |
 * | `simple`     | its first token                          |                       |                                  |
 *
 * An `if`, `case`, `loop` or `block` outside any `procedure` and `subroutine` is a generate construct. In an `assertion`,
 * an empty `simple` stands for a missing first statement.
 */
export interface Syntax extends Span {
  readonly kind:
    | "unit"
    | "subroutine"
    | "procedure"
    | "block"
    | "if"
    | "case"
    | "arm"
    | "loop"
    | "timing"
    | "assertion"
    | "opaque"
    | "simple";
  readonly keyword: string;
  /** The keyword's position. Attributes, a label and words such as `unique` come before it. */
  readonly at: number;
  /** Of a unit or a block, or a statement's label. */
  readonly name?: string;
  readonly head?: Span;
  readonly children: readonly Syntax[];
}

type Parts = Pick<Syntax, "kind"> & Partial<Pick<Syntax, "name" | "head" | "children">>;

const units = /^(module|macromodule|interface|program|package|checker)$/;
const procedures = /^(always(_ff|_comb|_latch)?|initial|final)$/;
const enders = /^(end(module|interface|program|package|checker|function|task|generate|case)?|join(_any|_none)?)$/;
const opaqueEnds: Readonly<Record<string, string>> = {
  class: "endclass",
  clocking: "endclocking",
  config: "endconfig",
  covergroup: "endgroup",
  primitive: "endprimitive",
  property: "endproperty",
  sequence: "endsequence",
  specify: "endspecify",
};

export function outline(tokens: readonly Token[]): Syntax[] {
  const parser = new Parser(tokens);
  const items: Syntax[] = [];
  while (parser.position < tokens.length) items.push(parser.item());
  return items;
}

/** Each node with those around it, outermost first. A parent comes before its children. */
export function* walk(roots: readonly Syntax[]): Generator<[node: Syntax, around: readonly Syntax[]]> {
  const waiting = roots.toReversed().map((node): [Syntax, readonly Syntax[]] => [node, []]);
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    yield next;
    const [node, around] = next;
    const inside = node.children.length > 0 ? [...around, node] : around;
    for (const child of node.children.toReversed()) waiting.push([child, inside]);
  }
}

/** The expressions of a node that belong to none of its children. */
export function ownSpan({ kind, start, end, head }: Syntax): Span {
  return head ?? { start, end: kind === "simple" || kind === "opaque" ? end : start };
}

export function holds({ start, end }: Span, position: number): boolean {
  return start <= position && position < end;
}

export function isProcedural({ kind }: Syntax): boolean {
  return kind === "procedure" || kind === "subroutine";
}

/** The nodes that hold a token, outermost first. `roots` are in the order of the source. */
export function nodesAround(roots: readonly Syntax[], position: number): Syntax[] {
  const nodes: Syntax[] = [];
  for (let node = holderAmong(roots, position); node; node = holderAmong(node.children, position)) nodes.push(node);
  return nodes;
}

function holderAmong(nodes: readonly Syntax[], position: number): Syntax | undefined {
  let [low, high] = [0, nodes.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (nodes[middle].end <= position) low = middle + 1;
    else high = middle;
  }
  return nodes[low] && holds(nodes[low], position) ? nodes[low] : undefined;
}

/** The position after the bracket that closes the one at `open`. */
export function afterBrackets(tokens: readonly Token[], open: number): number {
  let depth = 0;
  for (let position = open; position < tokens.length; position++) {
    depth += depthChange(tokens[position].text);
    if (depth <= 0) return position + 1;
  }
  return tokens.length;
}

/** The position after the delay or the event that the `#` or `@` at `sign` begins: `#1.5ns`, `@top.done`, `@(a or b)`. */
export function afterTiming(tokens: readonly Token[], sign: number): number {
  let position = afterBrackets(tokens, sign + 1);
  if (tokens[sign + 1]?.kind === "symbol") return position;
  while (tokens[position]?.isSpaced === false && /^[\w.']/.test(tokens[position].text)) position++;
  return position;
}

/** The parts of a span between those separators that are in no brackets. */
export function split(tokens: readonly Token[], { start, end }: Span, ...separators: string[]): Span[] {
  const parts: Span[] = [];
  let from = start;
  for (let position = start; position < end; position = afterBrackets(tokens, position)) {
    if (!separators.includes(tokens[position].text)) continue;
    parts.push({ start: from, end: position });
    from = position + 1;
  }
  return [...parts, { start: from, end }];
}

/** The tokens of a span that are in no brackets. An opening bracket stands for all that it holds. */
export function outermostIn(tokens: readonly Token[], { start, end }: Span): Token[] {
  const found: Token[] = [];
  for (let position = start; position < end; position = afterBrackets(tokens, position)) found.push(tokens[position]);
  return found;
}

/** The position of the last of those. */
export function lastOutermost(tokens: readonly Token[], { start, end }: Span): number {
  let last = start;
  for (let position = start; position < end; position = afterBrackets(tokens, position)) last = position;
  return last;
}

function depthChange(text: string): number {
  if (text === "(" || text === "[" || text === "{") return 1;
  return text === ")" || text === "]" || text === "}" ? -1 : 0;
}

class Parser {
  position = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  item(): Syntax {
    const start = this.position;
    this.skipAttributes();
    const isLabelled = this.isWord() && this.peek(1) === ":" && !/^(begin|fork|end\w*)$/.test(this.peek());
    const label = isLabelled ? this.takeName() : undefined;
    if (isLabelled) this.position++;
    this.skipAttributes();
    if (/^(unique0?|priority)$/.test(this.peek()) && /^(if|case[xz]?)$/.test(this.peek(1))) this.position++;
    if (/^(virtual class|interface class|(default|global) clocking)$/.test(`${this.peek()} ${this.peek(1)}`)) {
      this.position++;
    }
    const at = this.position;
    const keyword = this.peek();
    const { kind, name = label, head, children = [] } = this.parts(keyword);
    return { kind, keyword, at, name, head, children, start, end: Math.min(this.position, this.tokens.length) };
  }

  private parts(keyword: string): Parts {
    const isBracketed = this.peek(1) === "(";
    if (units.test(keyword) && this.isWord(1)) return this.unit();
    if (keyword === "function" || keyword === "task") return this.subroutine();
    if (procedures.test(keyword)) return { kind: "procedure", children: this.after(1, () => [this.inner()]) };
    if (keyword === "begin" || keyword === "fork" || keyword === "generate") return this.block();
    if (keyword === "if" && isBracketed) return this.choice();
    if (/^case[xz]?$/.test(keyword) && isBracketed) return this.cases();
    if (/^(for|while|repeat|foreach|forever|do)$/.test(keyword)) return this.loop(keyword);
    if (/^(@|##?)$/.test(keyword) || (keyword === "wait" && isBracketed)) return this.timing();
    if (/^(assert|assume|cover|restrict|expect)$/.test(keyword)) return this.assertion();
    if (Object.hasOwn(opaqueEnds, keyword) && !(keyword === "clocking" && this.peek(2) === ";")) {
      const end = this.find(opaqueEnds[keyword]);
      if (end !== undefined) return this.after(end + 1 - this.position, () => this.ended({ kind: "opaque" }));
    }
    if (this.tokens[this.position]?.kind === "directive" || enders.test(keyword)) this.position++;
    else this.toSemicolon();
    return { kind: "simple" };
  }

  private unit(): Parts {
    const start = this.position++;
    if (/^(automatic|static)$/.test(this.peek())) this.position++;
    const name = this.takeName();
    // Each import in a header has its own semicolon.
    while (this.peek() === "import") this.toSemicolon();
    this.toSemicolon();
    const head = { start, end: this.position };
    return this.ended({ kind: "unit", name, head, children: this.items() });
  }

  private subroutine(): Parts {
    const start = this.position;
    this.toSemicolon();
    const head = { start, end: this.position };
    // The name comes before the last semicolon, or before the brackets that end there.
    const last = lastOutermost(this.tokens, { start, end: head.end - 1 });
    const name = nameIn(this.tokens[this.tokens[last].text === "(" ? last - 1 : last]);
    return this.ended({ kind: "subroutine", name, head, children: this.items() });
  }

  private block(): Parts {
    this.position++;
    const name = this.accept(":") ? this.takeName() : undefined;
    return this.ended({ kind: "block", name, children: this.items() });
  }

  private choice(): Parts {
    const head = this.after(1, () => this.brackets());
    const children = [this.inner()];
    if (this.accept("else")) children.push(this.inner());
    return { kind: "if", head, children };
  }

  private cases(): Parts {
    const head = this.after(1, () => this.brackets());
    if (!this.accept("inside")) this.accept("matches");
    const children: Syntax[] = [];
    while (!this.isAtEnder()) children.push(this.arm());
    this.accept("endcase");
    return { kind: "case", head, children };
  }

  private arm(): Syntax {
    const start = this.position;
    const keyword = this.peek();
    // Each `?` has a colon of its own.
    for (let owed = 0; !this.isAtEnder() && !(this.peek() === ":" && owed === 0); this.skip()) {
      if (keyword === "default" && this.position > start) break;
      owed += Number(this.peek() === "?") - Number(this.peek() === ":");
    }
    const head = { start, end: this.position };
    this.accept(":");
    const children = [this.inner()];
    return { kind: "arm", keyword, at: start, head, children, start, end: this.position };
  }

  private loop(keyword: string): Parts {
    this.position++;
    if (keyword === "forever") return { kind: "loop", children: [this.inner()] };
    if (keyword !== "do") return { kind: "loop", head: this.brackets(), children: [this.inner()] };
    const children = [this.inner()];
    const head = this.accept("while") ? this.brackets() : undefined;
    this.accept(";");
    return { kind: "loop", head, children };
  }

  private timing(): Parts {
    const start = this.position + 1;
    this.position = afterTiming(this.tokens, this.position);
    return { kind: "timing", head: { start, end: this.position }, children: [this.inner()] };
  }

  private assertion(): Parts {
    this.position++;
    while (/^(property|sequence|final|#|0)$/.test(this.peek())) this.position++;
    if (this.peek() !== "(") {
      this.toSemicolon();
      return { kind: "simple" };
    }
    const head = this.brackets();
    const children = [this.peek() === "else" ? this.nothing() : this.inner()];
    // An `else` after a bare semicolon belongs to an `if` around this.
    if (children[0].keyword !== ";" && this.accept("else")) children.push(this.inner());
    return { kind: "assertion", head, children };
  }

  /** Items up to the word that ends them, which is taken too. */
  private items(): Syntax[] {
    const items: Syntax[] = [];
    while (!this.isAtEnder()) items.push(this.item());
    this.position = Math.min(this.position + 1, this.tokens.length);
    return items;
  }

  private inner(): Syntax {
    return this.isAtEnder() ? this.nothing() : this.item();
  }

  private nothing(): Syntax {
    const at = this.position;
    return { kind: "simple", keyword: "", at, children: [], start: at, end: at };
  }

  /** Takes the name that may follow an end. */
  private ended(parts: Parts): Parts {
    if (this.accept(":")) this.position++;
    return parts;
  }

  private brackets(): Span {
    const start = this.position + 1;
    this.skip();
    return { start, end: Math.max(start, this.position - 1) };
  }

  private toSemicolon(): void {
    while (!this.isAtEnder() && !this.accept(";")) this.skip();
  }

  private skipAttributes(): void {
    while (this.peek() === "(" && this.peek(1) === "*" && this.peek(2) !== ")") this.skip();
  }

  /** Passes a token, or all that its bracket holds. */
  private skip(): void {
    this.position = afterBrackets(this.tokens, this.position);
  }

  private find(text: string): number | undefined {
    for (let position = this.position; position < this.tokens.length; position++) {
      if (this.tokens[position].text === text) return position;
      if (this.tokens[position].text === "endmodule") break;
    }
    return undefined;
  }

  private after<Result>(count: number, read: () => Result): Result {
    this.position += count;
    return read();
  }

  private takeName(): string {
    return this.position < this.tokens.length ? nameIn(this.tokens[this.position++]) : "";
  }

  private accept(text: string): boolean {
    const isThere = this.peek() === text;
    if (isThere) this.position++;
    return isThere;
  }

  private isAtEnder(): boolean {
    return this.position >= this.tokens.length || enders.test(this.peek());
  }

  private isWord(offset = 0): boolean {
    return this.tokens[this.position + offset]?.kind === "word";
  }

  private peek(offset = 0): string {
    return this.tokens[this.position + offset]?.text ?? "";
  }
}
