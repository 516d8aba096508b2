/** What each task says and does, as far as its text tells. */
import type { NetFormatPart, NetTask } from "../../../../hdl/backend.js";
import { holds, isProcedural, type Span, type Syntax } from "../../../sources/outline.js";
import type { Draft } from "../../text/draft.js";
import type { Expressions } from "./expressions.js";
import { asBytes, Message, type Radix } from "./message.js";
import type { Occasion } from "./occasions.js";
import { argumentsAt, printsToConsole } from "./statements.js";

/** A task in the text. Loops and instances make many of one. */
export interface Site extends Occasion, Pick<NetTask, "name" | "effect" | "format" | "timescale"> {
  readonly position: number;
  /** The names around it, from its procedure or subroutine inwards. */
  readonly blocks: readonly string[];
  /** Whether it stands outside any procedure, and so acts as the design is put together. */
  readonly isElaborated: boolean;
  readonly values: readonly Span[];
  readonly lost: readonly Span[];
}

const exponents: Readonly<Record<string, number>> = { s: 0, ms: -3, us: -6, ns: -9, ps: -12, fs: -15 };
/** `sim.time` counts these. */
const nanosecond = -9;

export class Sites {
  private readonly timescales: (NetTask["timescale"] & { readonly position: number })[] = [];

  constructor(private readonly draft: Draft) {
    for (const [position, { kind, text }] of draft.tokens.entries()) {
      if (kind !== "directive" || !/^`(timescale|resetall)/.test(text)) continue;
      const given = exponentsIn(text);
      this.timescales.push({ position, unit: given[0] ?? nanosecond, precision: given[1] ?? nanosecond });
    }
  }

  describe(node: Syntax, around: readonly Syntax[], occasion: Occasion, expressions: Expressions): Site {
    const { tokens } = this.draft;
    const { at } = node;
    const isToConsole = printsToConsole(tokens, node);
    const keyword = isToConsole ? node.keyword.replace("$f", "$") : node.keyword;
    const given = node.kind === "assertion" || /^\$(finish|stop)$/.test(keyword) ? [] : argumentsAt(tokens, at);
    if (isToConsole || (keyword === "$fatal" && given[0] && tokens[given[0].start].kind === "number")) given.shift();
    const radix = /^\$(?:display|write|strobe)([bho])$/.exec(keyword)?.[1] ?? "d";
    const { format, values, lost } = new Message(tokens, expressions, given, radix as Radix);
    const holder = around.findLastIndex(isProcedural);
    const isInAssume = around.some((each) => each.keyword === "assume" && holds(each, at));
    return {
      ...occasion,
      name: isInAssume && keyword === "$error" ? "assume" : keyword,
      effect: effectOf(keyword),
      format: this.framed({ ...node, keyword }, format),
      timescale: this.timescaleOf(around[0]),
      position: at,
      blocks: [...(holder < 0 ? [] : around.slice(holder)), node].flatMap(({ name }) => name ?? []),
      isElaborated: holder < 0 && ![...around, node].some(({ kind }) => kind === "assertion"),
      values,
      lost,
    };
  }

  /** A module's own `timeunit` comes before any directive. */
  private timescaleOf({ start, children }: Syntax): NetTask["timescale"] {
    const declared = (word: string): number[] =>
      children.filter(({ keyword }) => keyword === word).flatMap((node) => exponentsIn(this.draft.textOf(node)));
    const [own, ...finer] = declared("timeunit");
    const unit = own ?? this.timescales.findLast(({ position }) => position < start)?.unit ?? nanosecond;
    const precisions = this.timescales.map(({ precision }) => precision);
    return { unit, precision: Math.min(unit, ...finer, ...declared("timeprecision"), ...precisions) };
  }

  private framed({ keyword, at, name, head }: Syntax, format: readonly NetFormatPart[]): readonly NetFormatPart[] {
    if (keyword === "cover") return [asBytes(name ?? this.draft.textOf(head as Span))];
    if (/^\$(display|strobe)/.test(keyword)) return [...format, "\n"];
    if (keyword !== "$info" && keyword !== "$warning") return format;
    const { file, line } = this.draft.tokens[at];
    const severity = `${keyword.slice(1).toUpperCase()}: `;
    return [
      `${severity}${asBytes(file)}:${line}: `,
      ...format,
      `\n${" ".repeat(severity.length)}Time: `,
      { conversion: "t", of: "$realtime", modifiers: "0" },
      " Scope: ",
      { conversion: "s", of: "scope", modifiers: "" },
      "\n",
    ];
  }
}

function exponentsIn(text: string): number[] {
  return Array.from(text.matchAll(/1(0*)\s*([a-z]+)/g), ([, zeros, unit]) => exponents[unit] + zeros.length);
}

function effectOf(keyword: string): NetTask["effect"] {
  if (keyword === "cover") return "count";
  if (keyword === "$finish" || keyword === "$stop") return "finish";
  return /^(assert|assume|\$error|\$fatal)$/.test(keyword) ? "fail" : "print";
}
