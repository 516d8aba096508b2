/** Which expressions a front end can give a value for. */
import { afterBrackets, holds, type Span, type Syntax, split, walk } from "../../../sources/outline.js";
import { nameIn, type Token } from "../../../sources/tokens.js";
import { assignmentsIn } from "../../text/assignments.js";
import type { Draft } from "../../text/draft.js";
import { argumentsAt } from "./statements.js";

/** `text` is a vector that was given a string literal, and `string` has that type. */
export type ParameterKind = "text" | "string" | "real" | "number";

const knownFunctions =
  /^\$((un)?signed|bits|clog2|countones|onehot0?|isunknown|size|left|right|high|low|rtoi|(test|value)\$plusargs)$/;

/** The names of one module. */
export class Expressions {
  private readonly tokens: readonly Token[];
  private readonly parameters = new Map<string, ParameterKind>();
  /** The words that stand somewhere without a dot after them, and so may be declared here. */
  private readonly declared = new Set<string>();
  private readonly instances = new Set<string>();
  private readonly unreadable = new Set<string>();
  private readonly initials: readonly Syntax[];
  /** What those blocks fill. `read_slang` runs them itself, and has no such array's words. */
  private readonly filled = new Set<string>();

  constructor(
    private readonly draft: Draft,
    unit: Syntax,
  ) {
    this.tokens = draft.tokens;
    const shared = draft.items.filter(({ kind, keyword }) => kind !== "unit" || keyword === "package");
    for (const { start, end } of [...shared, unit]) {
      for (let position = start; position < end; position++) this.note(position);
    }
    this.initials = Array.from(walk([unit]), ([node]) => node).filter(({ keyword }) => keyword === "initial");
    if (draft.frontEnd.name === "slang") for (const initial of this.initials) this.noteFilled(initial);
  }

  parameterAt({ start, end }: Span): ParameterKind | undefined {
    const isName = end === start + 1 || (end === start + 3 && this.tokens[start + 1].text === "::");
    return isName ? this.parameters.get(nameIn(this.tokens[end - 1])) : undefined;
  }

  /** Whether it is a vector that needs no more of a simulator than the values of this module's signals. */
  isVector(span: Span): boolean {
    const words = this.tokens.slice(span.start, span.end);
    const isOther = (token: Token): boolean =>
      isReal(token) || /^(string|real)$/.test(this.parameters.get(nameIn(token)) ?? "");
    const isCondition = split(this.tokens, span, "==", "!=", "<", ">", "<=", ">=").length > 1;
    return this.isReadable(span) && (isCondition || words[0]?.text === "$rtoi" || !words.some(isOther));
  }

  isReadable({ start, end }: Span): boolean {
    for (let position = start; position < end; position++) {
      const token = this.tokens[position];
      const [before, after] = [this.tokens[position - 1].text, this.tokens[position + 1]?.text];
      if (token.kind === "system" && !knownFunctions.test(token.text)) return false;
      if (token.kind !== "word") continue;
      if (this.filled.has(nameIn(token)) && this.initials.some((each) => holds(each, position))) return false;
      const isMethod = before === "." && (after === "(" || token.text === "name");
      if (isMethod || (before !== "." && this.unreadable.has(nameIn(token)))) return false;
      if (before !== "." && after === "." && this.leadsElsewhere(nameIn(token))) return false;
    }
    return true;
  }

  /** `read_verilog` takes a name in another module for a new net, without a word. */
  private leadsElsewhere(name: string): boolean {
    return !this.declared.has(name) || (this.draft.frontEnd.name === "verilog" && this.instances.has(name));
  }

  private note(position: number): void {
    const { tokens } = this;
    const token = tokens[position];
    if (token.kind !== "word") return;
    const [before, after] = [tokens[position - 1], tokens[position + 1]];
    if (after?.text !== "." && before?.text !== "module") this.declared.add(nameIn(token));
    if (after?.text === "(" && (before?.kind === "word" || before?.text === ")")) this.instances.add(nameIn(token));
    if (token.text === "parameter" || token.text === "localparam") this.noteParameters(position + 1);
    else if (/^(string|real|realtime)$/.test(token.text) && !/param/.test(before?.text ?? "") && after) {
      this.unreadable.add(nameIn(after));
    }
  }

  private noteFilled(initial: Syntax): void {
    const { tokens } = this;
    for (const { variable, position } of assignmentsIn(tokens, initial)) {
      if (tokens[position + 1].text === "[") this.filled.add(variable);
    }
    for (const [{ keyword, at }] of walk([initial])) {
      const [, memory] = keyword.startsWith("$readmem") ? argumentsAt(tokens, at) : [];
      if (memory) this.filled.add(nameIn(tokens[memory.start]));
    }
  }

  private noteParameters(start: number): void {
    const { tokens } = this;
    let end = start;
    while (end < tokens.length && !/^([;)]|parameter|localparam)$/.test(tokens[end].text)) {
      end = afterBrackets(tokens, end);
    }
    const type = tokens[start]?.text;
    for (const part of split(tokens, { start, end }, ",")) {
      const [left, right] = split(tokens, part, "=");
      if (left.end === left.start) continue;
      const isUntyped = /^[=,;)]$/.test(tokens[start + 1]?.text ?? "");
      const implied = isUntyped && right ? this.kindOf(right) : "number";
      const kind = type === "string" ? "string" : /^real(time)?$/.test(type) ? "real" : implied;
      this.parameters.set(nameIn(tokens[left.end - 1]), kind);
    }
  }

  private kindOf(value: Span): ParameterKind {
    const words = this.tokens.slice(value.start, value.end);
    if (words.length === 1 && words[0].kind === "string") return "text";
    return this.parameterAt(value) ?? (this.isVector(value) || words[0]?.kind === "system" ? "number" : "real");
  }
}

function isReal({ kind, text }: Token): boolean {
  return kind === "number" && /^\d[\d_]*[.eE]/.test(text);
}
