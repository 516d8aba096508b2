/** The user's Verilog on its way to Yosys, with the changes that make a front end read it as a simulator does. */
import type { Fault, NetBlackBox } from "../../../hdl/backend.js";
import type { Span, Syntax } from "../../sources/outline.js";
import { sourceError } from "../../sources/reader.js";
import type { Sources } from "../../sources/sources.js";
import type { Token } from "../../sources/tokens.js";
import type { FrontEnd } from "../front-ends.js";
import type { YosysModule } from "../yosys-json.js";
import { BuiltScopes } from "./built-scopes.js";
import { PrintedText } from "./printed-text.js";

/** New text, or the user's own with the changes that lie inside it. */
export type Piece = string | Span;

/** Changes a draft, and may give a function that completes the design that Yosys makes of it. */
export type Rewrite = (draft: Draft) => ((design: YosysModule) => YosysModule) | undefined;

/** The options of an import that bear on how its text is read. */
export interface ReadOptions {
  /** The module to take. By default, the one that no other uses. */
  readonly top?: string;
  readonly parameters?: NetBlackBox["parameters"];
  /** `false` leaves out the Verilog's `$display`, `$finish`, `$error` and the like, and its assertions. */
  readonly checks?: boolean;
}

/** All that a mend needs if it serves synthesis too, which has no draft. */
export type Editable = Pick<Draft, "tokens" | "items" | "textOf" | "replace" | "warn">;

interface Edit extends Span {
  readonly pieces: readonly Piece[];
}

export class Draft {
  readonly scopes: BuiltScopes;
  /** From the name that the Verilog gives, to the path that was read. */
  readonly dataFiles = new Map<string, string>();
  private readonly noted: { readonly warning: Fault; readonly isBuilt: () => boolean }[] = [];
  private readonly edits = new Map<number, Edit[]>();

  /** `items` has the units that the top needs, and all that stands outside any unit. */
  constructor(
    readonly sources: Sources,
    readonly options: ReadOptions,
    readonly tokens: readonly Token[],
    readonly items: readonly Syntax[],
    readonly top: Syntax,
    readonly frontEnd: FrontEnd,
  ) {
    this.scopes = new BuiltScopes(items);
  }

  /** Once the design is read, only those about parts of it that were built. */
  get warnings(): Fault[] {
    return this.noted.filter(({ isBuilt }) => isBuilt()).map(({ warning }) => warning);
  }

  /**
   * With no pieces, this removes the span. To insert, give the span among the pieces. Of two changes that begin at one
   * token, the longer or else the later is the outer one. New text takes the place of the span's first token.
   */
  replace({ start, end }: Span, ...pieces: readonly Piece[]): void {
    if (end <= start) throw new RangeError("An empty span cannot be replaced.");
    const edits = [{ start, end, pieces }, ...(this.edits.get(start) ?? [])];
    this.edits.set(
      start,
      edits.sort((a, b) => b.end - a.end),
    );
  }

  /** As the user wrote it, with its macros expanded. */
  textOf({ start, end }: Span): string {
    const words = this.tokens.slice(start, end).map(({ text, isSpaced }) => (isSpaced ? ` ${text}` : text));
    return words.join("").trimStart();
  }

  warn(position: number, warning: Omit<Fault, "location">): void {
    const { file, line, column } = this.tokens[position];
    this.noted.push({
      warning: { ...warning, location: { file, line, column } },
      isBuilt: this.scopes.watch(position),
    });
  }

  /** The import goes on with another front end or reading, if one is left. */
  refuse(position: number, message: string): never {
    throw sourceError(this.tokens[position], message);
  }

  print(): PrintedText {
    for (const [item, pieces] of this.scopes.marks()) this.replace(item, ...pieces);
    const printed = new PrintedText(this.tokens);
    for (const item of this.items) this.printSpan(item, new Set(), printed);
    return printed;
  }

  private printSpan({ start, end }: Span, entered: Set<Edit>, printed: PrintedText): void {
    for (let position = start; position < end; ) {
      const edit = this.edits.get(position)?.find((each) => each.end <= end && !entered.has(each));
      if (!edit) {
        printed.addToken(position++);
        continue;
      }
      entered.add(edit);
      for (const piece of edit.pieces) {
        if (typeof piece === "string") printed.addText(piece, position);
        else this.printSpan(piece, entered, printed);
      }
      entered.delete(edit);
      position = edit.end;
    }
  }
}
