import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { constants } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { endTree } from "./clear.js";
import { clearAtDeath, clearNow, helperEnvironment } from "./leftovers.js";
import type { Ending, Request } from "./runner.js";

export type { ChildProcess, Ending };

const stopSignals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
export type StopSignal = (typeof stopSignals)[number];

/** Starts a program that ends, with its descendants, no later than this process does. */
export function startProgram(program: string, args: readonly string[], options: SpawnOptions = {}): ChildProcess {
  const child = spawn(program, args, options);
  if (child.pid !== undefined) child.once("exit", clearAtDeath({ pid: child.pid }));
  return child;
}

/**
 * Starts a program that only turns its input into its output, and so ends by itself when this process does.
 * Ctrl-C does not reach it, so that it can finish what it was given.
 */
export function startFilter(
  program: string,
  args: readonly string[],
  input: number | "pipe",
  env: NodeJS.ProcessEnv,
): ChildProcess {
  return spawn(program, args, { stdio: [input, "pipe", "pipe"], env, detached: true, windowsHide: true });
}

/** Runs this program again, with more of Node's flags. At our death it alone is killed, since its own keeper must live. */
export function startCopy(nodeFlags: readonly string[], options: SpawnOptions): ChildProcess {
  const child = spawn(process.execPath, [...nodeFlags, ...process.execArgv, ...process.argv.slice(1)], options);
  if (child.pid !== undefined) child.once("exit", clearAtDeath({ copy: child.pid }));
  return child;
}

/** Kills a program and its descendants, unless it has ended. */
export function endProgram({ pid, exitCode, signalCode }: ChildProcess): void {
  if (pid !== undefined && exitCode === null && signalCode === null) endTree(pid);
}

/** Has a command run when this process dies, and returns what calls that off. */
export function runAtDeath(command: readonly string[]): () => void {
  return clearAtDeath({ command });
}

/**
 * Calls `handler` in place of dying at SIGINT, SIGTERM or SIGHUP, and returns what undoes that. It runs only when the
 * thread is free, so it suits commands that wait. No other command needs one: they die at once, and are cleared up.
 */
export function onStop(handler: (signal: StopSignal) => void): () => void {
  for (const signal of stopSignals) process.on(signal, handler);
  return () => {
    for (const signal of stopSignals) process.off(signal, handler);
  };
}

/** Clears up, and ends this process by a signal, so that a shell's loop stops too. */
export function dieOf(signal: NodeJS.Signals): never {
  clearNow();
  process.removeAllListeners(signal);
  if (process.platform !== "win32") process.kill(process.pid, signal);
  process.exit(128 + constants.signals[signal]);
}

interface Runner {
  readonly port: MessagePort;
  /** Counts the thread's messages. */
  readonly sent: Int32Array;
}

let runner: Runner | undefined;
const mostSecondsToStart = 120;

/** Runs a program to its end, blocking meanwhile. It too ends no later than this process does. */
export function runProgram(request: Request): Ending {
  runner ??= startRunner();
  runner.port.postMessage({ ...request, env: { ...(request.env ?? process.env) } });
  const { pid } = receive<{ pid?: number }>(runner, mostSecondsToStart);
  const forget = pid === undefined ? undefined : clearAtDeath({ pid });
  const ending = receive<Ending>(runner, Number.POSITIVE_INFINITY);
  forget?.();
  return ending;
}

function startRunner(): Runner {
  const { port1, port2 } = new MessageChannel();
  const sent = new Int32Array(new SharedArrayBuffer(4));
  new Worker(new URL("runner.js", import.meta.url), {
    workerData: { port: port2, sent },
    transferList: [port2],
    env: helperEnvironment(),
    execArgv: [],
  }).unref();
  return { port: port1, sent };
}

function receive<Message>({ port, sent }: Runner, seconds: number): Message {
  for (;;) {
    const seen = Atomics.load(sent, 0);
    const received = receiveMessageOnPort(port);
    if (received) return received.message;
    if (Atomics.wait(sent, 0, seen, seconds * 1000) !== "timed-out") continue;
    runner = undefined;
    throw new Error("Node could not start a thread to run programs. Check `ulimit -u` and `ulimit -v`.");
  }
}
