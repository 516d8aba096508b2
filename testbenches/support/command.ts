import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const loader = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** The arguments with which Node runs one of the project's TypeScript files. */
export const nodeArguments = (file: string) => ["--import", loader, join(root, file)];

/** Runs one of the project's files in a process of its own. */
export function script(
  file: string,
  words: string[] = [],
  options: { cwd?: string; input?: string | Buffer; env?: NodeJS.ProcessEnv } = {},
) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeArguments(file), ...words], {
    ...options,
    encoding: "utf8",
    timeout: 120_000,
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

/** Runs the `ferrite` command from its sources. */
export const ferrite = (words: string[], options?: Parameters<typeof script>[2]) =>
  script("cli/main.ts", words, options);
