/** Reads the arguments of `$display` and its kin (IEEE 1800-2017, 21.2.1). */
import type { NetFormatPart } from "../../../../hdl/backend.js";
import { afterBrackets, type Span, split } from "../../../sources/outline.js";
import type { Token } from "../../../sources/tokens.js";
import type { Expressions } from "./expressions.js";
import { argumentsAt, callAt } from "./statements.js";

type Field = Exclude<NetFormatPart, string>;
export type Radix = "b" | "o" | "d" | "h";

const escapes: Readonly<Record<string, string>> = { n: "\n", t: "\t", v: "\v", f: "\f", a: "\u0007" };
const specifier = /%([-+\d.]*)([\s\S]?)/g;
/** Stands for a value that cannot be had. */
const unknown = "?";

export class Message {
  readonly format: readonly NetFormatPart[];
  /** What the fields show, in order. */
  readonly values: Span[] = [];
  /** The arguments that show as a question mark. */
  readonly lost: Span[] = [];

  constructor(
    private readonly tokens: readonly Token[],
    private readonly expressions: Expressions,
    given: readonly Span[],
    radix: Radix,
  ) {
    this.format = this.partsOf(given, radix);
  }

  private partsOf(given: readonly Span[], radix: Radix): NetFormatPart[] {
    const waiting = given.map((span) => this.unbracketed(span));
    const parts: NetFormatPart[] = [];
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const text = this.literalAt(next);
      if (text === undefined) {
        parts.push(this.unformatted(next, radix));
        continue;
      }
      let done = 0;
      for (const { 0: whole, 1: modifiers, 2: letter, index } of text.matchAll(specifier)) {
        parts.push(text.slice(done, index));
        done = index + whole.length;
        const conversion = letter.toLowerCase().replace("x", "h");
        const argument = /^[bodhcstefgpuvz]$/.test(conversion) ? waiting.shift() : undefined;
        if (argument) parts.push(this.field(argument, conversion, modifiers));
        else if (conversion === "m") parts.push({ conversion: "s", of: "scope", modifiers });
        else parts.push(conversion === "%" ? "%" : `<${whole}>`);
      }
      parts.push(text.slice(done));
    }
    return parts.filter((part) => part !== "");
  }

  private unformatted(argument: Span, radix: Radix): NetFormatPart {
    if (argument.end === argument.start) return " ";
    const time = this.timeAt(argument);
    if (time)
      return { conversion: time === "$realtime" ? "f" : "d", of: time, modifiers: time === "$realtime" ? "." : "" };
    return this.field(argument, this.isText(argument) || this.isFormatted(argument) ? "s" : radix, "");
  }

  private field(argument: Span, letter: string, modifiers: string): NetFormatPart {
    const conversion = letter as Field["conversion"];
    const time = this.timeAt(argument);
    if (time && /[bodhtefg]/.test(letter)) return { conversion, of: time, modifiers };
    if (letter === "s") {
      const text = this.literalAt(argument);
      if (text !== undefined) return { conversion, of: [text], modifiers };
      const inner = this.isFormatted(argument) && argumentsAt(this.tokens, argument.start);
      if (inner) return { conversion, of: this.partsOf(inner, "d"), modifiers };
    }
    const isText = this.isText(argument);
    if (/[puvz]/.test(letter) || argument.end === argument.start || !(isText || this.expressions.isVector(argument))) {
      this.lost.push(argument);
      return unknown;
    }
    this.values.push(argument);
    return { conversion, of: "value", modifiers: modifiers || (isText && letter === "s" ? "0" : "") };
  }

  private isText(argument: Span): boolean {
    return /^(text|string)$/.test(this.expressions.parameterAt(argument) ?? "");
  }

  private isFormatted({ start, end }: Span): boolean {
    return /^\$(sformatf|psprintf)$/.test(this.tokens[start].text) && callAt(this.tokens, start).end === end;
  }

  private timeAt({ start, end }: Span): "$time" | "$stime" | "$realtime" | undefined {
    const { text } = this.tokens[start];
    const isTime = text === "$time" || text === "$stime" || text === "$realtime";
    return isTime && callAt(this.tokens, start).end === end ? text : undefined;
  }

  /** The bytes of a string literal, or of several in braces. */
  private literalAt({ start, end }: Span): string | undefined {
    const { tokens } = this;
    if (end === start + 1 && tokens[start].kind === "string") return bytesOf(tokens[start].text);
    if (tokens[start].text !== "{" || afterBrackets(tokens, start) !== end) return undefined;
    const pieces = split(tokens, { start: start + 1, end: end - 1 }, ",").map((piece) => this.literalAt(piece));
    return pieces.includes(undefined) ? undefined : pieces.join("");
  }

  private unbracketed({ start, end }: Span): Span {
    const isBracketed = this.tokens[start].text === "(" && afterBrackets(this.tokens, start) === end;
    return isBracketed ? this.unbracketed({ start: start + 1, end: end - 1 }) : { start, end };
  }
}

/** A character for each byte of the text in UTF-8. */
export function asBytes(text: string): string {
  return Buffer.from(text, "utf8").toString("latin1");
}

function bytesOf(literal: string): string {
  return asBytes(literal.slice(1, -1)).replace(
    /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|\r?\n|([\s\S]))/g,
    (_, octal?: string, hexadecimal?: string, letter = "") => {
      if (octal) return String.fromCharCode(Number.parseInt(octal, 8) & 255);
      return hexadecimal ? String.fromCharCode(Number.parseInt(hexadecimal, 16)) : (escapes[letter] ?? letter);
    },
  );
}
