/** Which targets are words of arrays, also where the dimensions are in a type or in another scope. */
import { afterBrackets, outermostIn, type Span, type Syntax, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { bracketsFrom, isFixed, type Variable, variablesOf } from "./variables.js";

export interface Word {
  /** The array's name or path. */
  readonly name: Span;
  readonly indices: readonly Span[];
  /** The first of the indices' dimensions, as far as their text can be used here. */
  readonly dimensions: readonly Span[];
}

/** Types and other scopes are told by name alone, so a vector may be taken for an array. */
export class Arrays {
  /** How many unpacked dimensions each has. */
  private readonly types = new Map<string, number>();
  private readonly variables = new Map<string, number>();

  constructor(
    private readonly tokens: readonly Token[],
    items: readonly Syntax[],
  ) {
    for (const [node] of walk(items)) if (node.keyword === "typedef") this.noteType(node);
    for (const variable of items.flatMap((item) => variablesOf(tokens, item).all)) {
      const depth = this.depthOf(variable);
      if (depth > 0) this.variables.set(variable.name, Math.min(depth, this.variables.get(variable.name) ?? depth));
    }
  }

  wordIn({ start, end }: Span, around: readonly Syntax[]): Word | undefined {
    const { tokens } = this;
    const variable = variablesOf(tokens, around[0]).mentionAt(start, around)?.variable;
    const wordAt = (last: number, depth = 0, dimensions: readonly Span[] = []): Word | undefined => {
      const indices = bracketsFrom(tokens, last + 1).slice(0, depth);
      return indices.length > 0 ? { name: { start, end: last + 1 }, indices, dimensions } : undefined;
    };
    if (variable) {
      const { dimensions } = variable;
      const isSized = dimensions.every((dimension) => isFixed(tokens, dimension));
      return isSized ? wordAt(start, this.depthOf(variable), dimensions) : undefined;
    }
    let last = start;
    for (let position = start; position < end; position = afterBrackets(tokens, position)) {
      if (tokens[position].kind === "word") last = position;
    }
    return last > start ? wordAt(last, this.variables.get(nameIn(tokens[last]))) : undefined;
  }

  private depthOf({ type, position, dimensions }: Variable): number {
    const typeName = this.tokens[(typeof type === "object" ? type.end : position) - 1];
    return dimensions.length + (this.types.get(nameIn(typeName)) ?? 0);
  }

  private noteType({ at, end }: Syntax): void {
    const parts = outermostIn(this.tokens, { start: at, end: end - 1 });
    const last = parts.findLastIndex(({ kind }) => kind === "word");
    const depth = parts.length - 1 - last + (last > 0 ? (this.types.get(nameIn(parts[last - 1])) ?? 0) : 0);
    if (depth > 0) this.types.set(nameIn(parts[last]), depth);
  }
}
