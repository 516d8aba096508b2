import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const loader = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** The arguments with which Node runs one of the project's TypeScript files. */
export const nodeArguments = (file: string) => ["--import", loader, join(root, file)];

let isBuilt = false;

/** Brings `dist` up to date, and gives a path in it. */
export function built(file: string) {
  if (!isBuilt) execFileSync(process.execPath, ["scripts/build.js"], { cwd: root });
  isBuilt = true;
  return join(root, "dist", file);
}

type Options = { cwd?: string; input?: string | Buffer; env?: NodeJS.ProcessEnv };

function run(program: string, words: string[], options: Options) {
  const limits = { timeout: 600_000, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(program, words, { ...options, ...limits, encoding: "utf8" });
  return { status, stdout, stderr };
}

/** Runs one of the project's files in a process of its own. */
export const script = (file: string, words: string[] = [], options: Options = {}) =>
  run(process.execPath, [...nodeArguments(file), ...words], options);

/** The same for an example, which then finds the built package as a user's copy would. That is much quicker. */
export function example(file: string, words: string[] = []) {
  built("");
  const env = { ...process.env, TSX_TSCONFIG_PATH: join(root, "testbenches/support/tsconfig.no-paths.json") };
  return script(`examples/${file}`, words, { env });
}

/** Runs the `ferrite` command as it is shipped, which starts much sooner than its sources do. */
export const ferrite = (words: string[], options: Options = {}) =>
  run(process.execPath, [built("cli/main.js"), ...words], options);

const afterShell = (line: string, words: string[]) => ["-c", `${line}; exec "$@"`, "sh", process.execPath, ...words];

/** Runs Node after a line of shell, such as `ulimit -f 8` or `exec >/dev/full`. */
export const nodeAfter = (shellLine: string, words: string[], options: Options = {}) =>
  run("sh", afterShell(shellLine, words), options);

export const ferriteAfter = (shellLine: string, words: string[], options: Options = {}) =>
  nodeAfter(shellLine, [built("cli/main.js"), ...words], options);

/** Starts the command. `stop` signals it alone, and gives how it ended once nothing holds its standard error. */
export function startFerrite(words: string[], options: Omit<Options, "input"> = {}, shellLine?: string) {
  const command = [built("cli/main.js"), ...words];
  const child = shellLine
    ? spawn("sh", afterShell(shellLine, command), options)
    : spawn(process.execPath, command, options);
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
