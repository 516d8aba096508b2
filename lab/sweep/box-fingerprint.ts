/** What a result owes to a black box's files. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { groupsOf, onDisk } from "../../flow/boxes/groups.js";
import { readText } from "../../flow/sources/read-text.js";
import type { NetBlackBox } from "../../hdl/backend.js";

/** Stored results are known by the texts that the first release took. Whatever those leave out comes after them. */
export function fingerprintOfSources(name: string, blackBox: NetBlackBox): unknown[] {
  const first = firstReleaseTexts(blackBox.files.filter((file) => existsSync(file)));
  const [group] = groupsOf([onDisk({ name, blackBox })]);
  if (!group) return [...first.values()];
  const known = new Set(Array.from(first.keys(), (file) => resolve(file)));
  const opened = new Set([...group.texts.keys(), ...group.dataFiles.map(({ path }) => path)]);
  const more = [...opened].filter((file) => !known.has(file)).map(readText);
  return [...first.values(), ...more, ...Object.entries(group.sources.defines)];
}

function firstReleaseTexts(files: readonly string[]): Map<string, string> {
  const texts = new Map<string, string>();
  const folders = [...new Set(files.map((file) => dirname(file))), "."];
  const wanted = new Set(files);
  for (const file of wanted) {
    // This one refuses what cannot be read, but drops the byte order mark that the stored hash has.
    readText(file);
    const text = readFileSync(file, "utf8");
    texts.set(file, text);
    for (const [, name] of text.matchAll(/(?:`include|\$readmem[bh]\s*\()\s*"([^"]+)"/g)) {
      for (const folder of [dirname(file), ...folders]) {
        if (existsSync(resolve(folder, name))) wanted.add(resolve(folder, name));
      }
    }
  }
  return texts;
}
