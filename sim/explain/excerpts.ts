import { readSource, type SourceLocation } from "../../hdl/backend.js";

const longestExcerpt = 90;
const longestCall = 20;
const opensTest = /^(?:when|elseWhen|match)\s*\(/;

/** A line of the source. Empty where that cannot be read. */
export function lineAt(location: SourceLocation | undefined): string {
  return shortened(location ? (linesFrom(location)[0] ?? "") : "");
}

/** The first argument of the `when`, `elseWhen` or `match` that is called here, if one is. */
export function testAt(location: SourceLocation | undefined): string | undefined {
  if (!location) return undefined;
  const call = linesFrom(location)
    .join("\n")
    .slice(location.column - 1);
  const start = opensTest.exec(call)?.[0].length;
  let depth = 0;
  for (let end = start ?? call.length; end < call.length; end++) {
    if (call[end] === "," && depth === 0) return shortened(call.slice(start, end));
    if ("([{".includes(call[end])) depth++;
    if (")]}".includes(call[end])) depth--;
  }
  return undefined;
}

function linesFrom({ file, line }: SourceLocation): string[] {
  return (readSource(file) ?? "").split("\n").slice(line - 1, line + longestCall);
}

function shortened(text: string): string {
  const brief = text
    .replace(/\s+/g, " ")
    .replace(/ \.(?=\w)/g, ".")
    .trim();
  return brief.length > longestExcerpt ? `${brief.slice(0, longestExcerpt - 1)}…` : brief;
}
