/** What a result depends on, as hashes of contents. No path or date goes into them. */
import { createHash } from "node:crypto";
import { createReadStream, existsSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream/promises";

export const hashOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);

export async function hashOfFile(path: string): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(path), hash);
  return hash.digest("hex");
}

/** A user's source file, and every file that it names by a relative path, however indirectly. */
export function hashOfSource(path: string): string {
  const files = new Set([resolve(path)]);
  const texts: string[] = [];
  for (const file of files) {
    texts.push(existsSync(file) ? readFileSync(file, "utf8") : "");
    for (const [, named] of texts[texts.length - 1].matchAll(/["'](\.\.?\/[^"'\n]+)["']/g)) {
      const guesses = [named.replace(/js$/, "ts"), named, `${named}.ts`, `${named}/index.ts`].map((guess) =>
        resolve(dirname(file), guess),
      );
      const found = guesses.find((guess) => statSync(guess, { throwIfNoEntry: false })?.isFile());
      if (found) files.add(found);
    }
  }
  return hashOf(texts);
}
