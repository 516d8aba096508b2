/** Rewrites a VCD under way, when signals that shared an identifier code come to need one each. */
import { closeSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { openInPlace, TemporaryFolder, writeFully } from "../../host/files.js";
import type { VcdHeader } from "./header.js";

const chunkBytes = 2 ** 20;

/** The file begins with `before`, and will begin with `after`, which declares the same variables. */
export function recode(file: string, before: VcdHeader, after: VcdHeader): void {
  const successors = new Map<string, Set<string>>();
  for (const [index, code] of before.codes.entries()) {
    successors.set(code, (successors.get(code) ?? new Set<string>()).add(after.codes[index]));
  }
  const recodeLine = (line: string): string => {
    // A scalar's code follows its one digit, and any other follows a space. A time has neither.
    const split = line[0] === "#" ? line.length : line.indexOf(" ") + 1 || 1;
    let text = "";
    for (const code of successors.get(line.slice(split)) ?? [""]) text += `${line.slice(0, split)}${code}\n`;
    return text;
  };
  // The file is not replaced, since a viewer may have it open, or a link may lead to it.
  const folder = new TemporaryFolder();
  try {
    const draft = join(folder.path, "recoded.vcd");
    let partial = "";
    copy(file, before.text.length, draft, after.text, (chunk) => {
      const lines = (partial + chunk).split("\n");
      partial = lines.pop() as string;
      return lines.map(recodeLine).join("");
    });
    copy(draft, 0, file, "", (chunk) => chunk);
  } finally {
    folder.remove();
  }
}

function copy(from: string, start: number, to: string, head: string, change: (chunk: string) => string): void {
  const buffer = Buffer.allocUnsafe(chunkBytes);
  const source = openSync(from, "r");
  let target: number | undefined;
  try {
    target = openInPlace(to, "w");
    writeFully(target, Buffer.from(head), to);
    for (let at = start, count = 1; count > 0; at += count) {
      count = readSync(source, buffer, 0, chunkBytes, at);
      writeFully(target, Buffer.from(change(buffer.toString("latin1", 0, count)), "latin1"), to);
    }
  } finally {
    closeSync(source);
    if (target !== undefined) closeSync(target);
  }
}
