import { type WarningCode, warningCodes } from "./finding.js";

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
  const words = waiverPattern.exec(line)?.[1].match(/\w[\w-]*|$/g);
  if (!words) return false;
  const reasonAt = words.findIndex((word) => !warningCodes.includes(word as WarningCode));
  return reasonAt === 0 || words.slice(0, reasonAt).includes(code);
}
