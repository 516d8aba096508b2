// The keeper loads this with no TypeScript loader, so it is JavaScript, typed in comments.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";

/** @typedef {{ pid: number } | { copy: number } | { command: readonly string[] } | { path: string }} Leftover */

/**
 * Ends programs first, since they may still be writing the files.
 * @param {readonly Leftover[]} leftovers
 * @returns {void}
 */
export function clear(leftovers) {
  for (const each of leftovers) if ("pid" in each) endTree(each.pid);
  for (const each of leftovers) if ("copy" in each) send(each.copy, "SIGKILL");
  for (const each of leftovers) if ("command" in each) run(each.command);
  for (const each of leftovers) if ("path" in each) remove(each.path);
}

/**
 * Kills a process and its descendants. Each is frozen first, so that none can start another meanwhile.
 * @param {number} root
 * @returns {void}
 */
export function endTree(root) {
  if (process.platform === "win32") return void run(["taskkill", "/T", "/F", "/PID", String(root)]);
  /** @type {Set<number>} */
  const frozen = new Set();
  for (let found = [root]; found.length > 0; ) {
    for (const pid of found) {
      send(pid, "SIGSTOP");
      frozen.add(pid);
    }
    found = parentage().flatMap(([pid, parent]) => (frozen.has(parent) && !frozen.has(pid) ? [pid] : []));
  }
  for (const pid of frozen) send(pid, "SIGKILL");
}

/** @returns {number[][]} Each process, with its parent. */
function parentage() {
  if (!existsSync("/proc/self/stat")) {
    const lines = run(["ps", "-A", "-o", "pid=", "-o", "ppid="]).trim().split("\n");
    return lines.map((line) => line.trim().split(/\s+/).map(Number));
  }
  const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
  return pids.flatMap((pid) => {
    try {
      const status = readFileSync(`/proc/${pid}/stat`, "latin1");
      // The program's name comes before the parent, in brackets, and may hold anything.
      return [[Number(pid), Number(status.slice(status.lastIndexOf(")")).split(" ")[2])]];
    } catch {
      return [];
    }
  });
}

/**
 * @param {readonly string[]} command
 * @returns {string}
 */
function run([program, ...args]) {
  return spawnSync(program, args, { encoding: "utf8", timeout: 30_000, windowsHide: true }).stdout ?? "";
}

/**
 * @param {number} pid
 * @param {NodeJS.Signals} signal
 * @returns {void}
 */
function send(pid, signal) {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended already.
  }
}

/**
 * @param {string} path
 * @returns {void}
 */
function remove(path) {
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    process.stderr.write(`warning: ${path} is left behind: ${/** @type {Error} */ (error).message}\n`);
  }
}
