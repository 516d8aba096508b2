import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { fileURLToPath } from "node:url";
import { clear, type Leftover } from "./clear.js";

const leftovers = new Map<number, Leftover>();
let keys = 0;
let keeper: ChildProcess | undefined;

/**
 * Has a program ended, a command run or a path removed when this process dies, and returns what calls that off.
 * A signal handler could not: it never runs while a simulation or a tool blocks the thread, so a second process waits.
 */
export function clearAtDeath(leftover: Leftover): () => void {
  const key = keys++;
  leftovers.set(key, leftover);
  tellKeeper({ key, leftover });
  return () => {
    if (leftovers.delete(key)) tellKeeper({ key });
  };
}

/** Does the keeper's work in this process, which is about to end. */
export function clearNow(): void {
  clear([...leftovers.values()]);
  leftovers.clear();
  keeper?.kill("SIGKILL");
}

/** The environment of our own helpers, which must not load what the user preloads. */
export function helperEnvironment(): NodeJS.ProcessEnv {
  const { NODE_OPTIONS: _, ...rest } = process.env;
  return rest;
}

function tellKeeper(message: { key: number; leftover?: Leftover }): void {
  keeper ??= startKeeper();
  keeper.stdin?.write(`${JSON.stringify(message)}\n`);
}

function startKeeper(): ChildProcess {
  const child = spawn(process.execPath, [fileURLToPath(new URL("keeper.js", import.meta.url))], {
    // It holds standard error, so whoever reads that to its end finds everything cleared.
    stdio: ["pipe", "ignore", 2],
    env: helperEnvironment(),
    detached: true,
    windowsHide: true,
  });
  // Without a keeper the work is still right, and an ordinary exit still clears up.
  child.on("error", () => undefined).unref();
  (child.stdin as Socket | null)?.on("error", () => undefined).unref();
  process.once("exit", clearNow);
  return child;
}
