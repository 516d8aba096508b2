const waiverPattern = /\/[/*]\s*ferrite-ignore\b(.*)/;

/** Whether a comment `// ferrite-ignore` is on a line, or stands alone on the one before. Lines count from 1. */
export function isWaived(lines: readonly string[], line: number): boolean {
  const above = lines[line - 2] ?? "";
  return waiverPattern.test(lines[line - 1] ?? "") || (/^\s*\//.test(above) && waiverPattern.test(above));
}
