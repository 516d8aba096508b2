/** Finds the prints and assertions that may be why a front end refused a design. */
import type { SourceLocation } from "../../hdl/backend.js";
import type { InputError } from "../../hdl/index.js";
import { isProcedural, type Span, type Syntax, walk } from "../sources/outline.js";
import { SourceError } from "../sources/reader.js";
import type { Token } from "../sources/tokens.js";
import type { Reading } from "./readings.js";
import { isTask, madeOf } from "./rewrites/tasks/statements.js";
import { withTokens } from "./text/units.js";

export function mayBeInCheck(error: InputError, { tokens, items }: Reading): boolean {
  const isCheck = ({ kind, at }: Syntax): boolean => kind === "assertion" || tokens[at]?.kind === "system";
  const checks = Array.from(walk(items), ([node]) => node).filter(isCheck);
  return checks.some((check) => !(error instanceof SourceError) || isOnLine(tokens, check, error.location));
}

/** Without the checks on a line, and the statements there that only choose among checks. Nothing if it has none. */
export function withoutChecksAt(reading: Reading, location: SourceLocation): Reading | undefined {
  const { tokens, items } = reading;
  const nodes = [...walk(items)];
  const checking = madeOf(nodes, (node) => isTask(tokens, node));
  const parts: (readonly Token[])[] = [];
  let done = 0;
  for (const [node, around] of nodes) {
    const { kind, start, end, head } = node;
    if (start < done || !checking.has(node) || !/^(simple|assertion|if|case|loop)$/.test(kind)) continue;
    if (!isOnLine(tokens, { start, end: head?.end ?? end }, location)) continue;
    const words = around.some(isProcedural) ? ["begin", "end"] : ["initial", "begin", "end"];
    const blank = words.map((text): Token => ({ ...tokens[start], kind: "word", text, isSpaced: true }));
    parts.push(spaced(tokens.slice(done, start)), blank);
    done = end;
  }
  return parts.length > 0 ? withTokens(reading, [...parts, spaced(tokens.slice(done))].flat()) : undefined;
}

/** So that its first word is not joined to the one before. */
function spaced(tokens: readonly Token[]): Token[] {
  return tokens.map((token, position) => (position === 0 ? { ...token, isSpaced: true } : token));
}

function isOnLine(tokens: readonly Token[], { start, end }: Span, { file, line }: SourceLocation): boolean {
  return tokens.slice(start, end).some((token) => token.file === file && token.line === line);
}
