import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runTool, ToolError } from "../../flow/tools.js";
import type { Task } from "./plan.js";
import { type OnDone, runsFromSources } from "./pool.js";
import type { ResultStore } from "./store.js";

/** What the tasks of one job array are told. */
export interface Manifest {
  readonly tasks: readonly Task[];
  readonly stride: number;
  readonly workingFolder: string;
  readonly resultFolder: string;
}

export interface SlurmSettings {
  /** The most tasks in the array. */
  readonly jobs: number;
  readonly sbatch: readonly string[];
  readonly signal?: AbortSignal;
}

/** Slurm takes seconds to start a task, so each gets several pieces of work. */
const piecesInTask = 4;
const ended = /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|NODE_FAIL|OUT_OF_MEMORY|BOOT_FAIL|DEADLINE|PREEMPTED)$/;
const mostSilentPolls = 20;

function arrayLimit(): number {
  const { stdout } = runTool("scontrol", ["show", "config"]);
  const limits = [...stdout.matchAll(/(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)/g)].map(([, limit]) =>
    Number(limit),
  );
  if (limits.includes(0))
    throw new ToolError("This cluster allows no job arrays. Run the sweep without Slurm, in one job.");
  return Math.min(...limits);
}

/** The state of each task. A job that Slurm has forgotten has none, and there is no answer while Slurm is busy. */
function statesOf(job: string): string[] | undefined {
  const { status, stdout, stderr } = runTool("squeue", ["--noheader", "--states=all", "--format=%T", `--jobs=${job}`], {
    allowFailure: true,
  });
  return status === 0 || /invalid job id/i.test(stderr) ? stdout.split(/\s+/).filter(Boolean) : undefined;
}

function submit(folder: string, manifest: Manifest, sbatch: readonly string[]): string {
  writeFileSync(join(folder, "manifest.json"), JSON.stringify(manifest));
  // The command goes as arguments, so no path is ever read by a shell.
  writeFileSync(join(folder, "task.sh"), '#!/bin/sh\nexec "$@"\n');
  const script = fileURLToPath(new URL(`slurm-task.${runsFromSources ? "ts" : "js"}`, import.meta.url));
  const loader = runsFromSources
    ? ["--import", new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href]
    : [];
  const own = ["--parsable", `--array=0-${manifest.stride - 1}`, "--output=%a.log", `--chdir=${folder}`];
  const { stdout } = runTool(
    "sbatch",
    ["--job-name=ferrite", ...sbatch, ...own, "task.sh", process.execPath, ...loader, script],
    { cwd: folder },
  );
  return stdout.trim().split(";")[0];
}

/** One job array, to its end. Returns the work that has neither a result nor a failure of its own. */
async function runArray(
  tasks: readonly Task[],
  stride: number,
  store: ResultStore,
  { sbatch, signal }: SlurmSettings,
  onDone: OnDone,
) {
  mkdirSync(store.folder, { recursive: true });
  const folder = mkdtempSync(resolve(store.folder, "slurm-"));
  const job = submit(
    folder,
    { tasks, stride, workingFolder: process.cwd(), resultFolder: resolve(store.folder) },
    sbatch,
  );
  let waiting = tasks;
  let states: string[] | undefined;
  try {
    for (
      let [silent, pause] = [0, 500];
      !states?.every((state) => ended.test(state));
      pause = Math.min(1.1 * pause, 15_000)
    ) {
      await setTimeout(pause, undefined, { signal });
      states = statesOf(job);
      silent = states ? 0 : silent + 1;
      if (silent === mostSilentPolls)
        throw new ToolError(`squeue does not answer about job ${job}. Run the sweep again to resume it.`);
      const files = new Set([...readdirSync(store.folder), ...readdirSync(folder)]);
      waiting = waiting.filter((task) => {
        const failure = files.has(`${task.key}.failed`)
          ? readFileSync(join(folder, `${task.key}.failed`), "utf8")
          : undefined;
        const isDone = failure !== undefined || (files.has(`${task.key}.json`) && store.read(task.key) !== undefined);
        if (isDone) onDone(task, failure);
        return !isDone;
      });
    }
  } catch (error) {
    runTool("scancel", [job], { allowFailure: true });
    throw error;
  }
  if (waiting.length === 0) rmSync(folder, { recursive: true });
  const cause = [...new Set(states.filter((state) => state !== "COMPLETED"))].join(" or ") || "lost";
  return {
    waiting,
    wasCancelled: states.includes("CANCELLED"),
    failure: `Its task of Slurm job ${job} ended as ${cause}. The logs are in ${folder}.`,
  };
}

/** Does the tasks as a job array. Work lost with a task is tried once more, spread thinner, unless it was cancelled. */
export async function performOnSlurm(
  tasks: readonly Task[],
  store: ResultStore,
  settings: SlurmSettings,
  onDone: OnDone,
): Promise<void> {
  const most = Math.min(settings.jobs, arrayLimit());
  let outcome = await runArray(tasks, Math.min(most, Math.ceil(tasks.length / piecesInTask)), store, settings, onDone);
  if (outcome.waiting.length > 0 && !outcome.wasCancelled) {
    outcome = await runArray(outcome.waiting, Math.min(most, outcome.waiting.length), store, settings, onDone);
  }
  for (const task of outcome.waiting) onDone(task, outcome.failure);
}
