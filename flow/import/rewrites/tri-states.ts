/**
 * Z, pulls and tri-state gates. Yosys makes one net of the two sides of an `assign`, and `read_slang` reads Z as X. So
 * each Z, and each driver of a net that may have several, goes through a marker.
 */
import {
  afterTiming,
  isProcedural,
  lastOutermost,
  type Span,
  type Syntax,
  split,
  walk,
} from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import type { Draft, Piece } from "../text/draft.js";
import { digitsOf, levelsOf, parametersWith, valuesOf } from "../text/literals.js";
import { addItem, holderOf, markerIn } from "../text/markers.js";
import { declaredBy, portsOf } from "../text/units.js";

const triStateWords = /^(inout|tri[01]?|tri(and|or)|wand|supply[01]|pull(up|down)|(buf|not)if[01]|r?[np]mos)$/;
const strengths = /^(weak|pull|highz)[01]$/;
const switches = /^((buf|not)if[01]|r?[np]mos)$/;
const netTypes = /^(wire|tri[01]?|tri(and|or)|wand|wor|supply[01])$/;
/** The type that both front ends know in place of each, and what the net is then tied or pulled to. */
const otherTypes: Readonly<Record<string, { type: string; level?: string }>> = {
  tri: { type: "wire" },
  triand: { type: "wand" },
  trior: { type: "wor" },
  tri0: { type: "wire", level: "'0" },
  tri1: { type: "wire", level: "'1" },
  supply0: { type: "wire", level: "'0" },
  supply1: { type: "wire", level: "'1" },
};

interface Assignment {
  readonly target: Span;
  readonly value: Span;
}

export function rewriteTriStates(draft: Draft): undefined {
  const { tokens, items } = draft;
  const named = parametersWith(/z/i, tokens, items);
  const units = new Map<Syntax, [Syntax, readonly Syntax[]][]>();
  for (const [node, around] of walk(items)) {
    const unit = holderOf(around);
    if (node.kind === "unit" && node.keyword !== "package") units.set(node, []);
    else if (unit && node.kind === "simple") units.get(unit)?.push([node, around]);
  }
  const isTelling = (token: Token): boolean =>
    triStateWords.test(token.text) || strengths.test(token.text) || /[z?]/i.test(digitsOf(token));
  if (!items.some(({ start, end }) => tokens.slice(start, end).some(isTelling))) return;
  for (const [unit, statements] of units) new UnitRewriter(draft, unit, named).rewrite(statements);
}

class UnitRewriter {
  private readonly tokens: readonly Token[];
  /** The names of the nets that may have other drivers. */
  private readonly shared = new Set<string | undefined>();
  private readonly wiredAnds = new Set<string | undefined>();

  constructor(
    private readonly draft: Draft,
    private readonly unit: Syntax,
    private readonly parametersWithZ: ReadonlySet<string>,
  ) {
    this.tokens = draft.tokens;
  }

  rewrite(statements: readonly [Syntax, readonly Syntax[]][]): void {
    const { draft, tokens, unit } = this;
    this.declare(portsOf(tokens, unit), (text) => addItem(draft, unit, text));
    const continuous: Assignment[] = [];
    for (const [node, around] of statements) {
      const body = { start: node.at, end: node.end - 1 };
      const holder = around.findLast(isProcedural);
      if (holder) {
        if (holder.keyword !== "initial") this.rewriteProcedural(node);
      } else if (/^pull(up|down)$/.test(node.keyword) || switches.test(node.keyword)) this.rewriteGates(node);
      else if (node.keyword === "assign") continuous.push(...this.assignmentsIn({ ...body, start: node.at + 1 }));
      else if (netTypes.test(node.keyword) || /^(input|output|inout)$/.test(node.keyword)) {
        const end = { start: body.end, end: node.end };
        this.declare(split(tokens, body, ","), (text) => draft.replace(end, end, ` ${text}`));
        continuous.push(...this.assignmentsIn(body));
      }
    }
    const assigned = new Set<string>();
    for (const { target } of continuous.filter((each) => each.target.end === each.target.start + 1)) {
      const name = nameIn(tokens[target.start]);
      if (assigned.has(name)) this.shared.add(name);
      assigned.add(name);
    }
    for (const each of continuous) this.rewriteContinuous(each);
  }

  /** Notes the nets of one declaration, or of a header. */
  private declare(parts: readonly Span[], addAfter: (item: string) => void): void {
    const { draft, tokens } = this;
    let words: string[] = [];
    for (const part of parts) {
      const own = tokens.slice(part.start, part.end).map(({ text }) => text);
      if (/^(input|output|inout)$/.test(own[0]) || netTypes.test(own[0])) words = own;
      for (const [offset, word] of own.entries()) {
        const start = part.start + offset;
        if (Object.hasOwn(otherTypes, word)) draft.replace({ start, end: start + 1 }, otherTypes[word].type);
      }
      const name = declaredBy(tokens, part);
      const type = words.find((word) => netTypes.test(word)) ?? "wire";
      const level = otherTypes[type]?.level;
      if (words[0] === "inout" || /^tri[01]?$/.test(type)) this.shared.add(name);
      if (type === "wand" || type === "triand") this.wiredAnds.add(name);
      if (!level || !name) continue;
      addAfter(`assign \\${name} = ${type.startsWith("tri") ? this.pull(level) : level};`);
    }
  }

  private assignmentsIn(list: Span): Assignment[] {
    return split(this.tokens, list, ",").flatMap((part) => {
      const [target, value] = split(this.tokens, part, "=");
      if (!value) return [];
      const strength = this.tokens.slice(target.start, target.end).findIndex(({ text }) => strengths.test(text));
      if (strength >= 0) this.refuseStrength(target.start + strength);
      return { target, value: { start: value.start, end: part.end } };
    });
  }

  private rewriteContinuous({ target, value }: Assignment): void {
    const names = this.tokens.slice(target.start, target.end).map(nameIn);
    const hasZ = this.markZ(value);
    if (names.some((name) => this.wiredAnds.has(name))) {
      // A driver that lets go counts as 1, as if it alone were pulled up.
      this.draft.replace(value, `${markerIn(this.draft, this.unit, "release")} ? (`, value, ") : 1'sb0");
    } else if (hasZ || names.some((name) => this.shared.has(name))) this.draft.replace(value, ...this.driver(value));
  }

  private rewriteProcedural({ keyword, at, end }: Syntax): void {
    const [target, right] = split(this.tokens, { start: at, end: end - 1 }, "=", "<=");
    if (/^(localparam|parameter)$/.test(keyword) || (!right && keyword !== "return")) return;
    const isDelayed = this.tokens[target.end + 1]?.text === "#";
    const start = !right ? at + 1 : isDelayed ? afterTiming(this.tokens, right.start) : right.start;
    const value = { start, end: end - 1 };
    if (this.markZ(value)) this.draft.replace(value, ...this.driver(value));
  }

  /** Each becomes an `assign`, but for an array of switches. */
  private rewriteGates(node: Syntax): void {
    const { draft, tokens } = this;
    const { keyword } = node;
    const words = tokens.slice(node.start, node.end).map(({ text }) => text);
    const isPull = keyword.startsWith("pull");
    const strength = words.findIndex((word) => strengths.test(word));
    if (!isPull && strength >= 0) this.refuseStrength(node.start + strength);
    const assignments = split(tokens, { start: node.at + 1, end: node.end - 1 }, ",").flatMap((part): Piece[] => {
      const open = lastOutermost(tokens, part);
      const terminals = split(tokens, { start: open + 1, end: part.end - 1 }, ",");
      const [output, data, control] = terminals;
      if (isPull) return terminals.flatMap((net) => [", ", net, ` = ${this.pull(keyword === "pullup" ? "'1" : "'0")}`]);
      if (!control) draft.refuse(part.start, `A ${keyword} needs an output, an input and an enable.`);
      if (tokens[open - 1].text === "]") {
        draft.refuse(
          part.start,
          `An array of ${keyword} cannot be imported. Write a generate loop, or assign with ? and 'z.`,
        );
      }
      const on = /0$|pmos$/.test(keyword) ? "!" : "";
      const value = [
        `${on}(`,
        control,
        `) ? ${keyword.startsWith("not") ? "!" : ""}(`,
        data,
        `) : ${this.z("1'b1", "1'b0")}`,
      ];
      return [", ", output, " = ", ...this.driver(...value)];
    });
    draft.replace({ start: node.at, end: node.end }, "assign ", ...assignments.slice(1), ";");
  }

  private refuseStrength(position: number): never {
    const advice = "Drive the net with 0, 1 and z alone, and pull it with pullup or pulldown.";
    return this.draft.refuse(position, `The strength ${this.tokens[position].text} cannot be imported. ${advice}`);
  }

  /** Marks the literals with Z that can become an expression's value, and tells whether there are any. */
  private markZ(expression: Span): boolean {
    const { draft, tokens } = this;
    const isTelling = (token: Token): boolean => /[z?]/i.test(digitsOf(token)) || this.parametersWithZ.has(token.text);
    if (!tokens.slice(expression.start, expression.end).some(isTelling)) return false;
    let hasZ = false;
    for (const value of valuesOf(tokens, expression)) {
      const last = tokens[value.end - 1];
      if (value.end - value.start > 3 || !isTelling(last)) continue;
      hasZ = true;
      if (last.kind === "number") draft.replace(value, this.z(...levelsOf(draft.textOf(value))));
      else if (draft.frontEnd.name === "slang") {
        draft.refuse(value.start, `The Z in ${last.text} would be lost. Write the literal here in place of its name.`);
      }
    }
    return hasZ;
  }

  /** The signed 0 changes neither the width nor the sign of the value. */
  private driver(...value: Piece[]): Piece[] {
    return [`${markerIn(this.draft, this.unit, "drive")} ? (`, ...value, ") : 1'sb0"];
  }

  private pull(level: string): string {
    return `${markerIn(this.draft, this.unit, "pull")} ? ${level} : ${level === "'1" ? "'0" : "'1"}`;
  }

  private z(high: string, low: string): string {
    return `(${markerIn(this.draft, this.unit, "z")} ? ${high} : ${low})`;
  }
}
