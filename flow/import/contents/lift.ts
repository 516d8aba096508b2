/** Turns the statements of a plan into programs, and takes them out of the text. */
import { type Span, type Syntax, split } from "../../sources/outline.js";
import type { Draft } from "../text/draft.js";
import { isArray, type Mention, namesWord, type Variables } from "../text/variables.js";
import { defaultIn } from "../text/writes.js";
import { type Effect, isInitial, type Plan, startOf } from "./plan.js";
import type { Probes } from "./probes.js";
import type { Program, Step } from "./program.js";

export class Lifter {
  /** The effects of each statement, and an empty list for each statement around one. */
  private readonly effects = new Map<Syntax, Effect[]>();

  constructor(
    private readonly draft: Draft,
    private readonly variables: Variables,
    private readonly probes: Probes,
  ) {}

  /** Declarations come before all blocks. */
  lift({ effects, removed }: Plan): Program[] {
    const { draft, probes } = this;
    const declarations: Effect[] = [];
    const procedures = new Map<Syntax, readonly Syntax[]>();
    for (const effect of effects) {
      const { variable, write, around } = effect;
      probes.tracked.add(variable);
      if (isArray(variable) && write.kind === "assign" && write.value === variable.initializer) {
        draft.replace({ start: write.value.start - 1, end: write.value.end });
      }
      const depth = around.findIndex(isInitial);
      if (depth < 0) declarations.push(effect);
      else procedures.set(around[depth], around.slice(0, depth + 1));
      for (const node of around) if (!this.effects.has(node)) this.effects.set(node, []);
      this.effects.get(around[around.length - 1])?.push(effect);
    }
    for (const statement of removed) draft.replace(statement, "begin end");
    return [
      ...declarations.map((effect) => ({ anchor: probes.anchor(effect.around), steps: [this.stepOf(effect)] })),
      ...Array.from(procedures, ([{ children }, around]) => ({
        anchor: probes.anchor(around),
        steps: this.stepsOf(children[0], around),
      })),
    ];
  }

  private stepsOf(node: Syntax | undefined, outside: readonly Syntax[]): Step[] {
    const own = node && this.effects.get(node);
    if (!own) return [];
    const { probes } = this;
    const { kind, keyword, children, at: position } = node;
    const head = node.head as Span;
    const around = [...outside, node];
    const inside = (child?: Syntax): Step[] => this.stepsOf(child, around);
    const steps = (effects: readonly Effect[]): Step[] => effects.map((effect) => this.stepOf(effect));
    if (kind === "if")
      return [{ kind: "choose", index: probes.truth(head, around), arms: [1, 0].map((arm) => inside(children[arm])) }];
    if (kind === "case") return [{ kind: "choose", index: probes.arm(node, around), arms: children.map(inside) }];
    if (kind !== "loop") return [...steps(own), ...children.flatMap(inside)];
    if (keyword === "foreach") return this.each(head, around, () => inside(children[0]));
    const body = inside(children[0]);
    if (keyword === "repeat") return [{ kind: "repeat", position, count: probes.number(head, around), body }];
    if (keyword === "while") return [{ kind: "while", position, test: probes.truth(head, around), body }];
    const [, test] = split(this.draft.tokens, head, ";");
    const first = steps(own.filter(({ write }) => startOf(write) < test.start));
    const next = steps(own.filter(({ write }) => startOf(write) > test.start));
    return [...first, { kind: "while", position, test: probes.truth(test, around), body: [...body, ...next] }];
  }

  private each(head: Span, around: readonly Syntax[], inside: () => Step[]): Step[] {
    const { variable: array, indices } = this.variables.mentionAt(head.start, around) as Mention;
    const counters = split(this.draft.tokens, indices[0], ",").map(
      ({ start }) => (this.variables.mentionAt(start, around) as Mention).variable,
    );
    for (const counter of counters) this.probes.tracked.add(counter);
    for (const variable of [array, ...counters]) this.probes.measure(variable);
    return counters.reduceRight(
      (body, counter, dimension): Step[] => [{ kind: "each", position: head.start, counter, array, dimension, body }],
      inside(),
    );
  }

  private stepOf({ write, around }: Effect): Step {
    const { probes } = this;
    const mention = write.target as Mention;
    const target = probes.place(mention, around);
    const position = mention.start;
    if (write.kind === "load") {
      const range = write.range.map((bound) => probes.number(bound, around));
      const file = probes.text(write.file, around);
      return { kind: "load", position, target, file, range, isHexadecimal: write.isHexadecimal };
    }
    const word = namesWord(mention) ? write.value : (defaultIn(this.draft.tokens, write.value) as Span);
    const value = probes.word({ ...write, value: word }, target, around);
    return { kind: "assign", position, target, value, isBlocking: write.operator !== "<=" };
  }
}
