/** How the source assigns its variables, which Yosys's cells no longer tell. */
import type { SourceLocation } from "../../../hdl/backend.js";
import { afterBrackets, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { sidesOf } from "./writes.js";

/** `listed` waits on a list of nets, and `starred` on `*`. */
export type BlockKind = "clocked" | "latch" | "listed" | "starred";

export interface Assignment {
  readonly variable: string;
  readonly isBlocking: boolean;
  readonly position: number;
  readonly location: SourceLocation;
  readonly blockKind: BlockKind;
}

export const assigningOperators = [
  "=",
  "<=",
  "+=",
  "-=",
  "*=",
  "/=",
  "%=",
  "&=",
  "|=",
  "^=",
  "<<=",
  ">>=",
  "<<<=",
  ">>>=",
];

export function assignmentsIn(tokens: readonly Token[], procedure: Syntax): Assignment[] {
  const blockKind = kindOf(tokens, procedure);
  return Array.from(walk([procedure]), ([node]) => node).flatMap(({ kind, keyword, at, end }) => {
    if (kind !== "simple" || keyword === "return" || end <= at) return [];
    const [left, right] = split(tokens, { start: at, end }, ...assigningOperators);
    // Without such an operator, it may yet be a step, as `count++`.
    const target = right ? left : sidesOf(tokens, { start: at, end: end - 1 })?.left;
    if (!target) return [];
    return variablesIn(tokens, target).map((position) => {
      const { file, line, column } = tokens[position];
      const isBlocking = tokens[target.end].text !== "<=";
      return { variable: nameIn(tokens[position]), isBlocking, position, location: { file, line, column }, blockKind };
    });
  });
}

export function kindOf(tokens: readonly Token[], { keyword, children: [body] }: Syntax): BlockKind {
  if (keyword === "always_latch") return "latch";
  const events = body?.kind === "timing" && body.head ? tokens.slice(body.head.start, body.head.end) : [];
  if (events.some(({ text }) => /^(pos|neg)?edge$/.test(text))) return "clocked";
  return events.some(({ kind }) => kind === "word") ? "listed" : "starred";
}

/** The names on an assignment's left side, without their indices and fields. */
function variablesIn(tokens: readonly Token[], { start, end }: Span): number[] {
  const positions: number[] = [];
  for (let position = start; position < end; ) {
    const { kind, text } = tokens[position];
    if (kind === "word" && tokens[position - 1].text !== ".") positions.push(position);
    position = text === "[" ? afterBrackets(tokens, position) : position + 1;
  }
  return positions;
}
