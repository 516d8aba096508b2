import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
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

/** Runs the command after a line of shell, such as `ulimit -f 8` or `exec >/dev/full`. */
export function ferriteAfter(shellLine: string, words: string[], options: { cwd?: string; input?: string } = {}) {
  const command = [process.execPath, ...nodeArguments("cli/main.ts"), ...words];
  const { status, stdout, stderr } = spawnSync("sh", ["-c", `${shellLine}; exec "$@"`, "sh", ...command], {
    ...options,
    encoding: "utf8",
    timeout: 120_000,
  });
  return { status, stdout, stderr };
}

/** Starts the command. `stop` signals it alone, and gives how it ended once nothing holds its standard error. */
export function startFerrite(words: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const child = spawn(process.execPath, [...nodeArguments("cli/main.ts"), ...words], options);
  const closed = once(child, "close");
  child.stdout.resume();
  child.stderr.resume();
  child.stdin.on("error", () => undefined);
  const stop = async (signal: NodeJS.Signals) => {
    child.kill(signal);
    const [code, endedBy] = await closed;
    return endedBy ?? code;
  };
  return { input: child.stdin, stop };
}
