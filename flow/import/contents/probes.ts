/** Writes the logic that Yosys works out for us: widths, parameters and functions are then its business. */
import { isProcedural, type Span, type Syntax } from "../../sources/outline.js";
import type { Draft, Piece } from "../text/draft.js";
import { asNumber, boundsOf, isArray, type Mention, type Variable, variablesOf } from "../text/variables.js";
import type { Assigning } from "../text/writes.js";
import { type Expression, marker, type Place, type Probe, type Shape } from "./program.js";

/** A file's name may have 1024 bytes. */
const nameWidth = 8 * 1024;
/** A call takes only so many arguments. */
const mostItemsInCall = 2000;
const radixes: Readonly<Record<string, string>> = { b: "0b", o: "0o", d: "", h: "0x" };

type Copy = (span: Span) => Piece[];

/** The items that are added to the modules' scopes. Each probe is a block whose own variables hide the module's. */
export class Probes {
  readonly shapes = new Map<Variable, Shape>();
  /** Those whose values we keep. A probe takes any other from the design. */
  readonly tracked = new Set<Variable>();
  private readonly added = new Map<Syntax, { readonly isList: boolean; readonly pieces: Piece[][] }>();
  private count = 0;

  constructor(private readonly draft: Draft) {}

  /** Puts all that was asked for into the text, and says whether there was any. */
  finish(): boolean {
    for (const [node, { isList, pieces }] of this.added) {
      const last = (node.children.at(-1) as Syntax).end;
      const end = { start: last, end: last + 1 };
      for (let first = 0; first < pieces.length; first += mostItemsInCall) {
        const some = pieces.slice(first, first + mostItemsInCall).flat();
        if (isList) this.draft.replace(end, ...some, end);
        else this.draft.replace(node, node, ...some);
      }
      if (!isList) this.draft.replace(node, "begin", node, "end");
    }
    return this.added.size > 0;
  }

  /** A net that only marks each instance of a scope. */
  anchor(around: readonly Syntax[]): string {
    const name = this.newName();
    this.add(around, [`(* keep *) wire ${name} = 1'b0;`]);
    return name;
  }

  measure(variable: Variable): void {
    if (this.shapes.has(variable)) return;
    const { around, dimensions } = variable;
    const word = this.newName();
    this.add(around, ["(* keep *)", this.typeOf(variable), `${word}; always @* {${word}} = 0;`]);
    const bounds = dimensions.map((dimension): [string, string] => {
      const [left, right] = boundsOf(this.draft.tokens, dimension).map((bound) => {
        const name = this.newName();
        this.add(around, [`(* keep *) wire [31:0] ${name} =`, ...bound, ";"]);
        return name;
      });
      return [left, right];
    });
    this.shapes.set(variable, { word, bounds });
  }

  place({ variable, indices }: Mention, around: readonly Syntax[]): Place {
    this.measure(variable);
    return { variable, indices: indices.map((index) => this.number(index, around)) };
  }

  number(span: Span, around: readonly Syntax[]): Expression {
    const write = (output: string, copy: Copy): Piece[] => [output, "=", ...asNumber(copy(span)), ";"];
    return this.literalIn(span) ?? { ...this.probe("reg signed [63:0]", around, write), isSigned: true };
  }

  /** 1 or 0. */
  truth(span: Span, around: readonly Syntax[]): Expression {
    return this.probe("reg", around, (output, copy) => [`${output} = (`, ...copy(span), ") ? 1'b1 : 1'b0;"]);
  }

  /** A string, as the number that its bytes make. */
  text(span: Span, around: readonly Syntax[]): Expression {
    const literal = /^"([^"\\]*)"$/.exec(this.draft.textOf(span))?.[1];
    if (literal !== undefined) return BigInt(`0x0${Buffer.from(literal).toString("hex")}`);
    const write = (output: string, copy: Copy): Piece[] =>
      this.withBits(copy(span), (bits) => [output, "=", ...bits, ";"]);
    return this.probe(`reg [${nameWidth - 1}:0]`, around, write);
  }

  /** A statement that uses a string as bits. Only read_slang has the type `string`, which must be cast. */
  withBits(text: readonly Piece[], statement: (bits: readonly Piece[]) => Piece[]): Piece[] {
    if (this.draft.frontEnd.name !== "slang") return ["begin", ...statement(["(", ...text, ")"]), "end"];
    const type = this.newName();
    return [`begin typedef bit [${nameWidth - 1}:0] ${type};`, ...statement([`${type}'(`, ...text, ")"]), "end"];
  }

  /** The number of the arm that a `case` takes, or of none. */
  arm({ at, head, children }: Syntax, around: readonly Syntax[]): Expression {
    return this.probe("reg [31:0]", around, (output, copy) => [
      `${output} = ${children.length};`,
      ...copy({ start: at, end: children[0]?.start ?? (head as Span).end + 1 }),
      ...children.flatMap((arm, index) => [...copy(arm.head as Span), `: ${output} = ${index};`]),
      "endcase",
    ]);
  }

  /** The whole word that an assignment leaves. */
  word({ selects, operator, value }: Assigning, target: Place, around: readonly Syntax[]): Expression {
    const isWhole = selects.end === selects.start && /^<?=$/.test(operator);
    const literal = isWhole ? this.literalIn(value) : undefined;
    const write = (output: string, copy: Copy, read: (place: Place) => string): Piece[] => [
      isWhole ? "" : `${output} = ${read(target)};`,
      output,
      ...copy(selects),
      operator === "<=" ? "=" : operator,
      ...copy(value),
      ";",
    ];
    return literal ?? this.probe(this.typeOf(target.variable), around, write);
  }

  private probe(
    type: Piece,
    around: readonly Syntax[],
    write: (output: string, copy: Copy, read: (place: Place) => string) => Piece[],
  ): Probe {
    const variables = variablesOf(this.draft.tokens, around[0]);
    const output = this.newName();
    const inputs: Probe["inputs"][number][] = [];
    const hiding = new Map<Variable, string>();
    const declarations: Piece[] = [];
    const read = (place: Place): string => {
      const [input, tick] = [this.newName(), this.newName()];
      // A register that clocks itself is a value of which Yosys can assume nothing.
      const toggles = `always @(posedge ${tick}) begin ${tick} <= ~${tick}; {${input}} <= ~{${input}}; end`;
      declarations.push("(* keep *)", this.typeOf(place.variable), `${input}; reg ${tick}; ${toggles}`);
      inputs.push({ input, place });
      return input;
    };
    // read_slang makes no memory of an array that an expression names whole, but takes no notice of one in a type.
    const plain: Copy = (span) => {
      const calls = this.draft.frontEnd.name === "slang" ? variables.queriesIn(span, around) : [];
      const pieces = calls.flatMap(({ start, end }, index): Piece[] => {
        const type = this.newName();
        declarations.push("typedef bit [", { start, end }, `:0] ${type};`);
        return [{ start: calls[index - 1]?.end ?? span.start, end: start }, `$left(${type})`];
      });
      return [...pieces, { start: calls.at(-1)?.end ?? span.start, end: span.end }];
    };
    const copy: Copy = (span) => {
      const pieces: Piece[] = [];
      let start = span.start;
      for (const mention of variables.mentionsIn(span, around)) {
        const { variable } = mention;
        if (mention.start < start || !this.tracked.has(variable) || hiding.has(variable)) continue;
        const input = read(this.place(mention, around));
        if (!isArray(variable)) hiding.set(variable, input);
        else pieces.push(...plain({ start, end: mention.start }), input);
        if (isArray(variable)) start = mention.end;
      }
      return [...pieces, ...plain({ start, end: span.end })];
    };
    const statements = write(output, copy, read);
    const locals = [...hiding];
    this.add(around, [
      ...declarations,
      "(* keep *)",
      type,
      `${output}; always @* begin : ${this.newName()}`,
      ...locals.flatMap(([variable]) => [this.typeOf(variable), `\\${variable.name} ;`]),
      ...locals.map(([{ name }, input]) => `\\${name} = ${input};`),
      ...statements,
      "end",
    ]);
    return { output, inputs, isSigned: false };
  }

  /** Tables of thousands of plain numbers need no probes. */
  private literalIn(span: Span): bigint | undefined {
    if (span.end - span.start > 2) return undefined;
    const text = this.draft.textOf(span).replace(/[\s_]/g, "").toLowerCase();
    if (/^\d{1,9}$/.test(text)) return BigInt(text);
    const [, size, radix, digits] = /^(\d+)'(?:(b(?=[01]+$)|o(?=[0-7]+$)|d(?=\d+$)|h)([\da-f]+))$/.exec(text) ?? [];
    return size ? BigInt.asUintN(Number(size), BigInt(radixes[radix] + digits)) : undefined;
  }

  /** At the end of the module or generate block, where all that it declares is known. */
  private add(around: readonly Syntax[], pieces: Piece[]): void {
    const procedure = around.findIndex(isProcedural);
    const scope = around[procedure < 0 ? around.length - 1 : procedure - 1];
    const isList = scope.kind === "unit" || scope.kind === "block";
    const holder = isList || procedure < 0 ? scope : around[procedure];
    if (!this.added.has(holder)) this.added.set(holder, { isList, pieces: [] });
    this.added.get(holder)?.pieces.push(pieces);
  }

  /** As text, without what other rewrites add to its declaration. */
  private typeOf({ type }: Variable): string {
    return typeof type === "object" ? `${this.draft.textOf(type)} ` : (type as string);
  }

  private newName(): string {
    return `${marker}${this.count++}`;
  }
}
