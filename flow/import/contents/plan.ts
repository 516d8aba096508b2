/**
 * Decides what of a module's `initial` blocks we run ourselves. An array is ours if we can run every statement that
 * gives it a first value, and no statement that stays in the text reads it. Any other is wholly the front end's.
 */
import { groupBy } from "../../../hdl/backend.js";
import { isProcedural, ownSpan, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import type { Draft } from "../text/draft.js";
import { isArray, isSlice, namesWord, type Variable, type Variables } from "../text/variables.js";
import { type Assigning, assigningIn, defaultIn, loadingIn, type Write } from "../text/writes.js";
import type { Computability } from "./computable.js";

/** A write at power-up. */
export interface Effect {
  readonly variable: Variable;
  readonly write: Write;
  /** Ends with its statement, or with the `for` in whose head it stands. A declaration outside a block has none. */
  readonly around: readonly Syntax[];
  /** All that it reads, and that decides whether it runs. */
  readonly reads: readonly Variable[];
  readonly isComputable: boolean;
}

export interface Plan {
  /** Those that we run, in the order of the source. */
  readonly effects: readonly Effect[];
  /** Statements that the front end need not see. */
  readonly removed: readonly Syntax[];
}

const leaps = /^(disable|break|continue|return)$/;
const runnable = /^(begin|if|case[xz]?|for|foreach|while|repeat|#)$/;

export function isInitial({ kind, keyword }: Syntax): boolean {
  return kind === "procedure" && keyword === "initial";
}

export class Planner {
  private readonly effects: Effect[] = [];
  private readonly procedures: Syntax[] = [];
  /** Variables whose first values we cannot work out. */
  private readonly theirs = new Set<Variable>();
  /** Statements that do something besides their effects, such as printing. */
  private readonly busy = new Set<Syntax>();
  private readonly leaping = new Map<Syntax, boolean>();
  private readonly uses = new Map<Variable, { readonly position: number; readonly around: readonly Syntax[] }[]>();

  constructor(
    private readonly draft: Draft,
    private readonly unit: Syntax,
    private readonly variables: Variables,
    private readonly computability: Computability,
  ) {}

  plan(): Plan {
    for (const [node, outside] of walk([this.unit])) {
      if (isInitial(node)) this.procedures.push(node);
      if (outside.some(isInitial)) this.readStatement(node, [...outside, node]);
    }
    this.readInitializers();
    if (!this.effects.some(({ variable }) => isArray(variable))) return { effects: [], removed: [] };
    this.effects.sort((a, b) => startOf(a.write) - startOf(b.write));
    this.findUses();
    let removed: Syntax[] = [];
    for (let count = -1; count < this.theirs.size; removed = this.settle()) count = this.theirs.size;
    return { effects: this.neededEffects(), removed };
  }

  /** One round: gives up what depends on that which is given up, and finds what may then leave the text. */
  private settle(): Syntax[] {
    const { effects, theirs } = this;
    const written = new Set(effects.map(({ variable }) => variable));
    const isUnknown = (each: Variable): boolean => theirs.has(each) || (isArray(each) && !written.has(each));
    for (const { variable, reads, isComputable } of effects) {
      if (!isComputable || !variable.type || reads.some(isUnknown)) theirs.add(variable);
    }
    const within = new Map<Syntax, Effect[]>();
    for (const effect of effects) {
      for (const node of effect.around) (within.get(node) ?? within.set(node, []).get(node))?.push(effect);
    }
    const removed: Syntax[] = [];
    const waiting = this.procedures.flatMap(({ children }) => children);
    for (const node of waiting) {
      if (this.mayLeave(node, within.get(node) ?? [])) removed.push(node);
      else for (const child of node.children) waiting.push(child);
    }
    const gone = new Set(removed.flatMap((node) => within.get(node) ?? []));
    for (const effect of effects) {
      if (!gone.has(effect)) for (const read of effect.reads.filter(isArray)) theirs.add(read);
    }
    return removed;
  }

  private mayLeave(node: Syntax, effects: readonly Effect[]): boolean {
    const targets = [...new Set(effects.map(({ variable }) => variable))];
    if (node.kind === "arm" || this.busy.has(node) || !targets.some(isArray)) return false;
    return targets.every((each) => !this.theirs.has(each) && (isArray(each) || this.isScratch(each, node)));
  }

  /** Whether nothing can see the value that a statement leaves in a variable. */
  private isScratch(variable: Variable, statement: Syntax): boolean {
    const { tokens } = this.draft;
    const isOverwrite = ({ kind, keyword, at, end, head }: Syntax): boolean => {
      const span = keyword === "for" ? split(tokens, head as Span, ";")[0] : kind === "simple" && { start: at, end };
      if (!span || tokens[span.start].text !== variable.name || tokens[span.start + 1].text !== "=") return false;
      return tokens.slice(span.start + 1, span.end).every(({ text }) => text !== variable.name);
    };
    const holds = (node: Span): boolean => node.start <= statement.start && statement.end <= node.end;
    return (this.uses.get(variable) ?? []).every(({ position, around }) => {
      if (around.includes(statement)) return true;
      const procedure = around.findIndex(isProcedural);
      if (procedure < 0) return false;
      const inside = around.slice(procedure);
      const isSameBlock = holds(inside[0]);
      if (isSameBlock && position < statement.start) return !inside.some((node) => node.kind === "loop" && holds(node));
      const isBetween = ({ start }: Span): boolean => start <= position && (!isSameBlock || start >= statement.end);
      const before = inside.flatMap((node) => (node.keyword === "begin" ? node.children : [node]));
      return before.some((node) => isBetween(node) && isOverwrite(node));
    });
  }

  private neededEffects(): Effect[] {
    const byVariable = new Map(groupBy(this.effects, ({ variable }) => variable).map((own) => [own[0].variable, own]));
    const needed = new Set([...byVariable.keys()].filter((each) => isArray(each) && !this.theirs.has(each)));
    for (const variable of needed) {
      for (const { reads } of byVariable.get(variable) ?? []) for (const read of reads) needed.add(read);
    }
    return this.effects.filter(({ variable }) => needed.has(variable));
  }

  private readStatement(node: Syntax, around: readonly Syntax[]): void {
    const { tokens } = this.draft;
    const { kind, keyword, at, end, head } = node;
    if (keyword === "for" && head) {
      const [first, , last] = split(tokens, head, ";");
      const parts = [first, last ?? first].flatMap((list) => split(tokens, list, ","));
      for (const part of parts) this.readAssignment(part, around);
    }
    const loading = loadingIn(tokens, this.variables, node, around);
    if (loading?.target) this.add(loading.target.variable, loading, around);
    else if (kind === "assertion" || keyword.startsWith("$")) for (const each of around) this.busy.add(each);
    else if (kind === "simple") this.readAssignment({ start: at, end: end - 1 }, around);
  }

  private readAssignment(span: Span, around: readonly Syntax[]): void {
    if (span.end <= span.start) return;
    const mentions = this.variables.mentionsIn(span, around);
    if (mentions.some(({ variable, start }) => variable.position === start)) return;
    const assigning = assigningIn(this.draft.tokens, this.variables, span, around);
    if (assigning) {
      this.add(assigning.target.variable, assigning, around);
      return;
    }
    // A task's call or an assignment to several variables may change any that it names.
    for (const { variable } of mentions) this.theirs.add(variable);
    for (const variable of this.computability.reachedBy(span)) this.theirs.add(variable);
    for (const each of around) this.busy.add(each);
  }

  private readInitializers(): void {
    const assigned = new Set(this.effects.map(({ variable }) => variable));
    for (const variable of this.variables.all) {
      const { initializer: value, position: start, around } = variable;
      const isElsewhere = around.some((node) => /^(procedure|subroutine)$/.test(node.kind) && !isInitial(node));
      if (!value || isElsewhere || !(isArray(variable) || assigned.has(variable))) continue;
      const target = { variable, indices: [], start, end: start + 1 };
      this.add(variable, { kind: "assign", target, selects: { start, end: start }, operator: "=", value }, around);
    }
  }

  private add(variable: Variable, write: Write, around: readonly Syntax[]): void {
    const procedure = around.findIndex(isInitial);
    const controls = procedure < 0 ? [] : around.slice(procedure + 1).filter(({ kind }) => kind !== "simple");
    const operands = write.kind === "load" ? [write.file, ...write.range] : [write.selects, write.value];
    const spans = [...(write.target?.indices ?? []), ...operands, ...controls.flatMap((each) => this.testsOf(each))];
    const isComputable =
      (write.kind === "load" ? isArray(variable) : this.writesWords(write)) &&
      controls.every((node, index) => this.isRunnable(node, around.slice(0, procedure + 2 + index))) &&
      spans.every((span) => this.computability.accepts(span, around));
    const reads = spans.flatMap((span) => this.variables.mentionsIn(span, around).map((each) => each.variable));
    for (const reached of spans.flatMap((span) => this.computability.reachedBy(span))) this.theirs.add(reached);
    this.effects.push({ variable, write, around, reads, isComputable });
  }

  /** One word, or many that all get the same. Only 0 means the same for a struct as for its bits. */
  private writesWords({ target, operator, value }: Assigning): boolean {
    const { tokens } = this.draft;
    if (target.indices.some((index) => isSlice(tokens, index))) return false;
    if (namesWord(target)) return true;
    const word = operator === "=" && defaultIn(tokens, value);
    const { type } = target.variable;
    const isVector = typeof type === "object" && /^(reg|logic|bit|byte|\w*int|integer)$/.test(tokens[type.start].text);
    return word ? isVector || /^'?0$/.test(this.draft.textOf(word)) : false;
  }

  private testsOf({ kind, keyword, head, children }: Syntax): Span[] {
    if (!head || kind === "timing" || kind === "arm" || keyword === "foreach") return [];
    if (keyword === "for") return split(this.draft.tokens, head, ";").slice(1, 2);
    return [head, ...(kind === "case" ? children.map((arm) => arm.head as Span) : [])];
  }

  private isRunnable(node: Syntax, around: readonly Syntax[]): boolean {
    const { tokens } = this.draft;
    const { kind, keyword, head, start, end } = node;
    if (!this.leaping.has(node)) {
      const hasLeap = tokens.slice(start, end).some(({ text }) => leaps.test(text));
      this.leaping.set(node, hasLeap);
    }
    if (this.leaping.get(node) || (kind !== "arm" && !runnable.test(keyword))) return false;
    if (keyword === "for") return split(tokens, head as Span, ";").length === 3;
    if (keyword !== "foreach") return true;
    const { variable, indices, end: after } = this.variables.mentionAt((head as Span).start, around) ?? {};
    const counters = indices?.[0] ? split(tokens, indices[0], ",") : [];
    const isWhole = after === head?.end && counters.every((each) => each.end > each.start);
    return isWhole && variable?.type !== undefined && counters.length <= variable.dimensions.length;
  }

  private findUses(): void {
    for (const [node, outside] of walk([this.unit])) {
      const around = [...outside, node];
      const span = ownSpan(node);
      // Of an array that is used whole, read_slang makes a wire, and X of all in it that has no driver.
      const isAtRisk = this.draft.frontEnd.name === "slang" && !around.some(isInitial);
      const isValue = outside.some(({ kind }) => kind === "procedure") || /^(assign|\w*param\w*)$/.test(node.keyword);
      if (isAtRisk && isValue)
        for (const { variable } of this.variables.queriesIn(span, around)) this.theirs.add(variable);
      for (const mention of this.variables.mentionsIn(span, around)) {
        const { variable, start: position } = mention;
        if (position === variable.position) continue;
        (this.uses.get(variable) ?? this.uses.set(variable, []).get(variable))?.push({ position, around });
        if (isAtRisk && isArray(variable) && mention.indices.length === 0) this.theirs.add(variable);
      }
    }
  }
}

export function startOf(write: Write): number {
  return write.kind === "load" ? write.file.start : write.target.start;
}
