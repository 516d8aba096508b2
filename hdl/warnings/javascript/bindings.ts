/** Where a name in a scanned file is declared. */
import { append } from "../body.js";
import type { Tokens } from "./tokens.js";

export interface Binding {
  readonly kind: "variable" | "parameter" | "function";
  /** The name's own token. */
  readonly name: number;
  /** The start of the pattern that holds the name, or else the name. */
  readonly pattern: number;
  /** For a parameter, the start of its function's list. */
  readonly list?: number;
  readonly scope: readonly [start: number, end: number];
}

export class Bindings {
  private readonly uses = new Map<string, number[]>();
  /** For each name, its declarations by the bracket that holds their scope. */
  private readonly declared = new Map<string, Map<number, Binding[]>>();

  constructor(private readonly tokens: Tokens) {
    for (const [index, text] of tokens.texts.entries()) append(this.uses, text, index);
  }

  /** Every token with this text. */
  usesOf(text: string): readonly number[] {
    return this.uses.get(text) ?? [];
  }

  resolve(use: number): Binding | undefined {
    const declared = this.declarationsOf(this.tokens.texts[use]);
    for (let holder = this.tokens.parents[use]; ; holder = this.tokens.parents[holder]) {
      const found = innermost(declared.get(holder) ?? [], use);
      if (found || holder < 0) return found;
    }
  }

  private declarationsOf(name: string): Map<number, Binding[]> {
    let declared = this.declared.get(name);
    if (declared) return declared;
    declared = new Map();
    for (const use of this.usesOf(name)) {
      const binding = this.bindingAt(use);
      if (binding) append(declared, this.tokens.parents[binding.scope[0]], binding);
    }
    for (const bindings of declared.values()) bindings.sort((a, b) => a.scope[0] - b.scope[0]);
    this.declared.set(name, declared);
    return declared;
  }

  private bindingAt(name: number): Binding | undefined {
    const { tokens } = this;
    const { parents } = tokens;
    if (tokens.is(name - 1, "function")) return { kind: "function", name, pattern: name, scope: this.blockOf(name) };
    if (tokens.is(name + 1, "=>") && !tokens.is(name - 1, ":")) return this.parameter(name, name, name);
    if (tokens.is(name + 1, ".", "(") || (tokens.is(name + 1, ":") && tokens.is(parents[name], "{"))) {
      if (!tokens.is(name - 1, "const", "let", "var")) return undefined;
    }
    let pattern = name;
    while (tokens.is(parents[pattern], "{", "[") && tokens.is(pattern - 1, "{", "[", ",", ":", "...")) {
      pattern = parents[pattern];
    }
    const holder = parents[pattern];
    if (tokens.is(pattern - 1, "const", "let", "var")) {
      const isLoop = tokens.is(holder - 1, "for");
      const scope = isLoop ? ([holder, tokens.expressionEnd(holder)] as const) : this.blockOf(pattern);
      return { kind: "variable", name, pattern, scope };
    }
    const isListed = tokens.is(holder, "(") && tokens.is(pattern - 1, "(", ",", "...");
    const opensBody =
      tokens.is(tokens.after(holder), "=>", "{", ":") && !tokens.is(holder - 1, "if", "while", "switch");
    return isListed && opensBody && !this.isArm(holder) ? this.parameter(name, pattern, holder) : undefined;
  }

  /** Whether this is the call in `a ? f(b) : c`, which only looks like a function with a type for its result. */
  private isArm(list: number): boolean {
    const { tokens } = this;
    return tokens.is(tokens.after(list), ":") && tokens.is(tokens.operandStart(tokens.partner(list)) - 1, "?");
  }

  private parameter(name: number, pattern: number, list: number): Binding {
    return { kind: "parameter", name, pattern, list, scope: [list, this.tokens.expressionEnd(list)] };
  }

  private blockOf(index: number): Binding["scope"] {
    const holder = this.tokens.parents[index];
    return [holder + 1, holder < 0 ? this.tokens.texts.length : this.tokens.partner(holder)];
  }
}

/** Among declarations in the order of their scopes: the last function to start before a use, or else the block. */
function innermost(bindings: readonly Binding[], use: number): Binding | undefined {
  let [low, high] = [0, bindings.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (bindings[middle].scope[0] <= use) low = middle;
    else high = middle;
  }
  return [bindings[low], bindings[0]].find((each) => each && each.scope[0] <= use && use < each.scope[1]);
}
