/** The variables that a module declares, and which of them a name means. */
import { afterBrackets, lastOutermost, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import type { Piece } from "./draft.js";

export interface Variable {
  readonly name: string;
  /** Of its name, where it is declared. */
  readonly position: number;
  /** Of one word. Absent unless it is a variable of bits, and no port, whose type can be written a second time. */
  readonly type?: Piece;
  /** What stands inside the brackets of each unpacked dimension. */
  readonly dimensions: readonly Span[];
  readonly initializer?: Span;
  /** The nodes around its declaration, outermost first. */
  readonly around: readonly Syntax[];
}

/** A variable's name, with those indices that choose a word. */
export interface Mention extends Span {
  readonly variable: Variable;
  readonly indices: readonly Span[];
}

const notTypes = /^(assign|deassign|force|release|return|disable|defparam|typedef|import|export|modport|genvar|let)$/;
const constants = /^(parameter|localparam|specparam)$/;
const notCopied = /^(input|output|inout|ref|wire|tri\w*|wand|wor|uwire|enum|struct|union|string|event|\w*real\w*)$/;
const qualifiers = /^(static|automatic|const|var)$/;
/** They look at a type, and read no value. */
export const queries = /^\$(bits|size|left|right|low|high|increment|dimensions|unpacked_dimensions)$/;

const known = new WeakMap<Syntax, Variables>();

/** Of a module, a package or any other item of a file. */
export function variablesOf(tokens: readonly Token[], item: Syntax): Variables {
  const variables = known.get(item) ?? new Variables(tokens, item);
  known.set(item, variables);
  return variables;
}

export class Variables {
  readonly all: Variable[] = [];
  private readonly scopes = new Map<Syntax, Map<string, Variable>>();

  constructor(
    private readonly tokens: readonly Token[],
    unit: Syntax,
  ) {
    for (const [node, around] of walk([unit])) {
      const { kind, keyword, at, end, head } = node;
      if (kind === "simple" && around.length > 0) this.declare({ start: at, end: end - 1 }, around);
      else if (!head) continue;
      else if (keyword === "for") this.declare(split(tokens, head, ";")[0], [...around, node]);
      else if (keyword === "foreach") this.declareCounters(head, [...around, node]);
      else if (kind === "unit" || kind === "subroutine") this.declarePorts(head, [...around, node]);
    }
  }

  /** The variable whose name stands here, if one does. */
  mentionAt(start: number, around: readonly Syntax[]): Mention | undefined {
    const { tokens } = this;
    if (tokens[start]?.kind !== "word" || /^(\.|::)$/.test(tokens[start - 1]?.text)) return undefined;
    const name = nameIn(tokens[start]);
    const scope = around.findLast((node) => this.scopes.get(node)?.has(name));
    const variable = scope && this.scopes.get(scope)?.get(name);
    if (!variable) return undefined;
    const indices = bracketsFrom(tokens, start + 1).slice(0, variable.dimensions.length);
    return { variable, indices, start, end: (indices.at(-1)?.end ?? start) + 1 };
  }

  /** All whose values a span uses, those inside indices too. */
  mentionsIn({ start, end }: Span, around: readonly Syntax[]): Mention[] {
    const mentions: Mention[] = [];
    for (let position = start; position < end; position++) {
      if (queries.test(this.tokens[position].text)) position = afterBrackets(this.tokens, position + 1) - 1;
      const mention = this.mentionAt(position, around);
      if (mention) mentions.push(mention);
    }
    return mentions;
  }

  /** The calls that ask about a whole array, such as `$size(ram)`. */
  queriesIn({ start, end }: Span, around: readonly Syntax[]): (Span & { readonly variable: Variable })[] {
    return this.tokens.slice(start, end).flatMap(({ text }, offset) => {
      const at = start + offset;
      const mention = queries.test(text) ? this.mentionAt(at + 2, around) : undefined;
      if (!mention || !isArray(mention.variable) || mention.indices.length > 0) return [];
      return { start: at, end: afterBrackets(this.tokens, at + 1), variable: mention.variable };
    });
  }

  private declare(list: Span, around: readonly Syntax[], isPort = false): void {
    const { tokens } = this;
    const first = tokens[list.start];
    if (first?.kind !== "word" || notTypes.test(first.text) || constants.test(first.text)) return;
    let type: Span | undefined;
    for (const [index, part] of split(tokens, list, ",").entries()) {
      const [left, right] = split(tokens, part, "=");
      const position = this.nameOf(left);
      // The port of an interface, as `bus_if.slave bus`.
      if (position === undefined && isPort) continue;
      if (position === undefined || (index === 0 && position === list.start)) return;
      if (index === 0) type = this.typeOf({ start: list.start, end: position });
      const dimensions = bracketsFrom(tokens, position + 1);
      const isCopied = !isPort && dimensions.every((dimension) => isFixed(tokens, dimension));
      const initializer = right && { start: right.start, end: part.end };
      const name = nameIn(tokens[position]);
      this.add({ name, position, type: isCopied ? type : undefined, dimensions, initializer, around });
    }
  }

  /** The last word, if all before it may be a type and all after it dimensions. */
  private nameOf({ start, end }: Span): number | undefined {
    let name: number | undefined;
    for (let position = start; position < end; position = afterBrackets(this.tokens, position)) {
      const { kind, text } = this.tokens[position];
      if (kind === "word") name = position;
      else if (text !== "[" && text !== "{" && text !== "::") return undefined;
    }
    return name !== undefined && this.tokens[name - 1].text !== "::" ? name : undefined;
  }

  private typeOf({ start, end }: Span): Span | undefined {
    let first = start;
    while (qualifiers.test(this.tokens[first].text)) first++;
    const isCopied = this.tokens[first].kind === "word" && first < end && !notCopied.test(this.tokens[first].text);
    return isCopied ? { start: first, end } : undefined;
  }

  private declarePorts({ start, end }: Span, around: readonly Syntax[]): void {
    const { tokens } = this;
    const open = lastOutermost(tokens, { start, end: end - 1 });
    if (tokens[open].text === "(") this.declare({ start: open + 1, end: end - 2 }, around, true);
  }

  private declareCounters({ start, end }: Span, around: readonly Syntax[]): void {
    const [list] = bracketsFrom(this.tokens, start + 1);
    for (const { start: position, end: after } of list?.end === end - 1 ? split(this.tokens, list, ",") : []) {
      if (after === position) continue;
      this.add({ name: nameIn(this.tokens[position]), position, type: "integer", dimensions: [], around });
    }
  }

  private add(variable: Variable): void {
    const scope = variable.around.findLast(({ keyword }) => keyword !== "generate") as Syntax;
    const names = this.scopes.get(scope) ?? new Map<string, Variable>();
    // As in `output q; reg q;`, which is still a port.
    const added = names.has(variable.name) ? { ...variable, type: undefined } : variable;
    this.scopes.set(scope, names.set(variable.name, added));
    this.all.push(added);
  }
}

/** What stands inside each pair of square brackets that follows. */
export function bracketsFrom(tokens: readonly Token[], start: number): Span[] {
  const spans: Span[] = [];
  for (let open = start; tokens[open]?.text === "["; open = afterBrackets(tokens, open)) {
    spans.push({ start: open + 1, end: afterBrackets(tokens, open) - 1 });
  }
  return spans;
}

/** Not that of a queue or a dynamic array. */
export function isFixed(tokens: readonly Token[], { start, end }: Span): boolean {
  return end > start && !/^[$*]$/.test(tokens[start].text);
}

export function isArray({ dimensions }: Variable): boolean {
  return dimensions.length > 0;
}

export function namesWord({ variable, indices }: Mention): boolean {
  return indices.length === variable.dimensions.length;
}

/** As in `ram[2:3]` or `ram[base +: 2]`. */
export function isSlice(tokens: readonly Token[], index: Span): boolean {
  return split(tokens, index, ":", "+:", "-:").length > split(tokens, index, "?").length;
}

/** The left and right bounds of a dimension. `[8]` is `[0:7]`. */
export function boundsOf(tokens: readonly Token[], { start, end }: Span): [Piece[], Piece[]] {
  // Each `?` has a colon of its own.
  for (let [position, owed] = [start, 0]; position < end; position = afterBrackets(tokens, position)) {
    const { text } = tokens[position];
    owed += Number(text === "?") - Number(text === ":");
    if (owed < 0) return [[{ start, end: position }], [{ start: position + 1, end }]];
  }
  return [["0"], ["(", { start, end }, ") - 1"]];
}

/** The number that an index is by itself, at its own width, as a signed value that no context can change. */
export function asNumber(index: readonly Piece[]): Piece[] {
  const isSigned = ["(1'b1 ? 1'sb1 : (", ...index, ")) < 0"];
  return ["(", ...isSigned, "? $signed(", ...index, ") : $signed({1'b0, $unsigned(", ...index, ")}))"];
}
