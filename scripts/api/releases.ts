/** What each release promised is kept in a folder of `api/releases/`, so that no check needs git's history. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { writeTogether, writeWhole } from "../../host/files.js";
import { findBreaks, loadDeclarations } from "./breaks.js";
import { helpFacts, jsonFacts } from "./command-facts.js";
import { samples } from "./command-samples.js";
import { entryPoints, wholeApi } from "./entry-points.js";
import { rollUp } from "./extractor.js";
import { brokenFacts, type Facts } from "./facts.js";
import { type Library, libraryFacts } from "./library-facts.js";
import { roles } from "./roles.js";

const folder: string = resolve("api/releases");

export const releaseNames = (): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

export const recorded = (release: string, file: "library" | "flags" | "outputs"): Facts =>
  JSON.parse(readFileSync(join(folder, release, `${file}.json`), "utf8"));

const commandOf = (root: string): string => join(root, "dist/cli/main.js");

async function loadLibrary(root: string): Promise<Library> {
  const loading = [...entryPoints(root)].map(async ([name, file]) => [
    name,
    await import(pathToFileURL(file.replace(/\.d\.ts$/, ".js")).href),
  ]);
  return Object.fromEntries(await Promise.all(loading));
}

/** Records the package that is built in `root` as a release. */
export async function keepRelease(name: string, root: string, scratch: string): Promise<void> {
  const place = join(folder, name);
  if (existsSync(place)) throw new Error(`${place} exists, and a release never changes. Choose another name.`);
  const asJson = (facts: Facts): string => {
    const lines = Object.entries(facts).map((entry) => entry.map((part) => JSON.stringify(part)).join(": "));
    return `{\n${lines.join(",\n")}\n}\n`;
  };
  writeTogether({
    [join(place, "types.d.ts")]: rollUp(root, scratch),
    [join(place, "library.json")]: asJson(libraryFacts(await loadLibrary(root))),
    [join(place, "flags.json")]: asJson(helpFacts(commandOf(root))),
    [join(place, "outputs.json")]: asJson(jsonFacts(commandOf(root), Object.keys(samples))),
  });
}

/** For each release, what the package that is built in `root` has removed or narrowed: a line for each. */
export async function breaksSinceReleases(root: string, scratch: string): Promise<Map<string, string[]>> {
  const current = join(scratch, "current.d.ts");
  writeWhole(current, wholeApi(root));
  const names = releaseNames();
  if (names.length === 0) throw new Error(`${folder} holds no release to compare with.`);
  const declarationsOf = (name: string): string => join(folder, name, "types.d.ts");
  const program = loadDeclarations([current, ...names.map(declarationsOf)]);
  const library = await loadLibrary(root);
  const flags = helpFacts(commandOf(root));
  const breaksSince = (name: string): string[] => {
    const released = recorded(name, "library");
    return [
      ...findBreaks(program, declarationsOf(name), current, roles),
      ...brokenFacts(released, libraryFacts(library, released)),
      ...brokenFacts(recorded(name, "flags"), flags),
    ];
  };
  return new Map(names.map((name) => [name, breaksSince(name)]));
}
