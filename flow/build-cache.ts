import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { requireTool } from "./tools.js";

const keptBuilds = 1000;

/** What tells one install of a program from another, without the cost of running it. */
export function toolIdentity(name: string): string {
  const path = requireTool(name);
  const { size, mtimeMs } = statSync(path);
  return `${path} ${size} ${mtimeMs}`;
}

/** Where the build of these inputs is kept, whether or not it has been made. */
export function buildFolder(inputs: readonly unknown[]): string {
  const { FERRITE_CACHE, XDG_CACHE_HOME } = process.env;
  const root = FERRITE_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "ferrite");
  return resolve(root, "builds", createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 32));
}

/** The folder that `build` filled for these inputs, now or in an earlier run. It appears whole or not at all. */
export function cachedBuild(inputs: readonly unknown[], build: (folder: string) => void): string {
  const folder = buildFolder(inputs);
  if (existsSync(folder)) {
    utimesSync(folder, new Date(), new Date());
    return folder;
  }
  const builds = join(folder, "..");
  mkdirSync(builds, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    build(draft);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    // Another process may have finished the same build first.
    if (!existsSync(folder)) throw error;
  }
  dropLeastUsed(builds);
  return folder;
}

function dropLeastUsed(builds: string): void {
  const names = readdirSync(builds).filter((name) => /^[0-9a-f]{32}(-\w{6})?$/.test(name));
  if (names.length <= keptBuilds) return;
  const used = (name: string): number => statSync(join(builds, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const newestFirst = names.map((name) => ({ name, time: used(name) })).sort((a, b) => b.time - a.time);
  for (const { name } of newestFirst.slice(keptBuilds)) rmSync(join(builds, name), { recursive: true, force: true });
}
