import { slipCodes, type WarningCode, warningCodes } from "./finding.js";

const waiverPattern = /\/[/*]\s*ferrite-ignore\b(.*)/;

export function splitLines(text: string): string[] {
  return text.split(/\r\n?|[\n\u2028\u2029]/);
}

/** Whether a comment `// ferrite-ignore` is on a line, or stands alone on the one before. Lines count from 1. */
export function isWaived(lines: readonly string[], line: number, code: WarningCode): boolean {
  const above = lines[line - 2] ?? "";
  return waives(lines[line - 1] ?? "", code) || (/^\s*\//.test(above) && waives(above, code));
}

/** A comment that begins with codes waives only those. What follows them is the reason. */
function waives(line: string, code: WarningCode): boolean {
  const rest = waiverPattern.exec(line)?.[1];
  if (rest === undefined) return false;
  const words = rest.match(/\w[\w-]*|$/g) as string[];
  const reasonAt = words.findIndex((word) => !warningCodes.includes(word as WarningCode));
  if (reasonAt > 0) return words.slice(0, reasonAt).includes(code);
  // A word straight after it may be a misspelt code. `ferrite check` has always taken that as a reason.
  return !/^\s*\w/.test(rest) || slipCodes.some((each) => each === code);
}
