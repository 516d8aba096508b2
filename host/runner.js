// A thread that runs programs for one that blocks meanwhile. `spawnSync` would not tell the program's pid in time.
import { spawn } from "node:child_process";
import { workerData } from "node:worker_threads";
import { endTree } from "./clear.js";

/**
 * @typedef {object} Request
 * @property {string} program
 * @property {readonly string[]} args
 * @property {string} [cwd]
 * @property {NodeJS.ProcessEnv} [env]
 * @property {string} [input] Text for its standard input.
 * @property {number} [timeoutSeconds] When to end it, with its descendants.
 */

/**
 * @typedef {object} Ending
 * @property {number | null} status
 * @property {NodeJS.Signals | null} signal
 * @property {string} stdout
 * @property {string} stderr
 * @property {boolean} timedOut
 * @property {string} [failure] Why it could not be run.
 */

/** The longest string that V8 can make is just under twice this. */
const mostOutputBytes = 2 ** 28 + 2 ** 27;
const longestTimer = 2 ** 31 - 1;

/** @type {{ port: import("node:worker_threads").MessagePort, sent: Int32Array }} */
const { port, sent } = workerData;

/**
 * @param {{ pid?: number } | Ending} message
 * @returns {void}
 */
function send(message) {
  port.postMessage(message);
  Atomics.add(sent, 0, 1);
  Atomics.notify(sent, 0);
}

/**
 * Sends the pid, and later the ending.
 * @param {Request} request
 * @returns {void}
 */
function run({ program, args, cwd, env, input, timeoutSeconds }) {
  const child = spawn(program, args, { cwd, env, windowsHide: true });
  /** @type {Pick<Ending, "timedOut" | "failure">} */
  const trouble = { timedOut: false };
  /** @type {(cause: Partial<Ending>) => void} */
  const end = (cause) => {
    Object.assign(trouble, cause);
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) endTree(child.pid);
    for (const stream of [child.stdout, child.stderr]) stream?.destroy();
  };
  child.on("error", ({ message }) => end({ failure: message }));
  const outputs = [child.stdout, child.stderr].map((stream) => {
    /** @type {Buffer[]} */
    const chunks = [];
    let bytes = 0;
    stream.on("data", (chunk) => {
      bytes += chunk.length;
      if (bytes > mostOutputBytes) end({ failure: `it printed over ${mostOutputBytes / 2 ** 20} MiB` });
      else chunks.push(chunk);
    });
    return chunks;
  });
  // A program need not read its input.
  child.stdin.on("error", () => undefined).end(input);
  const timer = timeoutSeconds && setTimeout(end, Math.min(timeoutSeconds * 1000, longestTimer), { timedOut: true });
  child.on("close", (status, signal) => {
    clearTimeout(timer);
    const [stdout, stderr] = outputs.map((chunks) => Buffer.concat(chunks).toString());
    send({ status, signal, stdout, stderr, ...trouble });
  });
  send({ pid: child.pid });
}

port.on("message", (request) => {
  try {
    run(request);
  } catch (error) {
    send({});
    const failure = /** @type {Error} */ (error).message;
    send({ status: null, signal: null, stdout: "", stderr: "", timedOut: false, failure });
  }
});
