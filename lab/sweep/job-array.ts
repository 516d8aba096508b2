import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { ToolError } from "../../flow/tools.js";
import { InputError } from "../../hdl/index.js";
import { removeAtDeath, writeTogether } from "../../host/files.js";
import { runAtDeath } from "../../host/processes.js";
import { runsFromSources } from "./pool.js";
import {
  cancel,
  cancelCommand,
  commandText,
  type Job,
  nameOf,
  statesOf,
  submit,
  type TaskState,
} from "./slurm-commands.js";
import { type ResultStore, readJson } from "./store.js";
import type { OnDone, Outcome, Task } from "./tasks.js";

/** What the tasks of one job array are told. */
export interface Manifest {
  readonly tasks: readonly Task[];
  readonly stride: number;
  readonly workingFolder: string;
  readonly resultFolder: string;
  readonly ferrite: string;
}

/** What a task leaves in the job's folder, for work that has no result under the planned key. */
export type Note = Outcome | { readonly fatal: string };

export interface SlurmSettings {
  /** The most tasks in the array. */
  readonly jobs: number;
  readonly sbatch: readonly string[];
  /** The stamp of the code that planned the work. */
  readonly ferrite: string;
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
}

const mostSilentPolls = 20;
/** By default an NFS client may take 60 s to show a new file. */
const longestDelay = 65_000;

const hasEnded = ({ state }: TaskState): boolean =>
  /^(COMPLETED|FAILED|CANCELLED|TIMEOUT|NODE_FAIL|OUT_OF_MEMORY|BOOT_FAIL|DEADLINE|PREEMPTED)$/.test(state);
/** Something went wrong, and Slurm itself has set the task aside. */
const isSetAside = ({ state, reason }: TaskState): boolean =>
  /^(REQUEUE_HOLD|SPECIAL_EXIT|RESV_DEL_HOLD)$/.test(state) ||
  (state === "PENDING" && /requeued.*held|JobHoldMaxRequeue|DependencyNeverSatisfied/i.test(reason));
/** Somebody holds it, or it asks for more than its partition gives. */
const awaitsSomebody = ({ state, reason }: TaskState): boolean =>
  state === "PENDING" &&
  /^(JobHeld|Partition(Time|Node)Limit|Partition(Config|Down|Inactive)|BadConstraints)/.test(reason);

const listing = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** One job array, and its folder in the store. */
export class JobArray {
  /** The work that has neither a result nor a failure of its own. */
  waiting: readonly Task[];
  /** The tasks that ended badly or were set aside. Slurm forgets them after some minutes. */
  private readonly mishaps = new Map<number, TaskState>();
  /** The tasks that have been seen past waiting in the queue. */
  private readonly started = new Set<number>();
  private readonly reasonsTold = new Set<string>();
  private readonly folder: string;
  /** Calls off its removal when this process dies. */
  private readonly keepFolder: () => void;
  private job: Job | undefined;

  constructor(
    private readonly tasks: readonly Task[],
    private readonly stride: number,
    private readonly store: ResultStore,
    private readonly settings: SlurmSettings,
  ) {
    this.waiting = tasks;
    this.folder = resolve(store.folder, `slurm-${randomBytes(6).toString("hex")}`);
    this.keepFolder = removeAtDeath(this.folder);
  }

  /** Whether a second try could end better, and would go against nobody's wish. */
  get isWorthRepeating(): boolean {
    return (
      this.waiting.length > 0 &&
      ![...this.mishaps.values()].some((each) => each.state === "CANCELLED" || isSetAside(each))
    );
  }

  /** Submits the array, and sees it to its end. It leaves no job in the queue, however it ends. */
  async run(onDone: OnDone): Promise<void> {
    try {
      await this.follow(this.submit(), onDone);
    } catch (error) {
      this.removeFolder();
      throw error;
    }
  }

  /** Fails any work that is left. The folder stays if it has logs that may say why. */
  finish(onDone: OnDone): void {
    const describe = (each: TaskState): string => (each.state === "PENDING" ? `"${each.reason}"` : each.state);
    const mishaps = [...this.mishaps.values()];
    const cause = [...new Set(mishaps.map(describe))].join(" or ") || "lost";
    const fate = mishaps.some(isSetAside) ? `was held as ${cause}, and is cancelled` : `ended as ${cause}`;
    const hasLogs = this.waiting.length > 0 && listing(this.folder).some((name) => name.endsWith(".log"));
    const failure = `Its task of ${nameOf(this.job as Job)} ${fate}.${hasLogs ? ` The logs are in ${this.folder}.` : ""}`;
    if (hasLogs) this.keepFolder();
    else this.removeFolder();
    for (const task of this.waiting) onDone(task, { failure });
  }

  removeFolder(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    this.keepFolder();
  }

  private submit(): Job {
    const { tasks, stride, folder, settings } = this;
    const folders = { workingFolder: process.cwd(), resultFolder: resolve(this.store.folder) };
    const manifest: Manifest = { tasks, stride, ...folders, ferrite: settings.ferrite };
    writeTogether({
      [join(folder, "manifest.json")]: JSON.stringify(manifest),
      // The command goes as arguments, so no path is ever read by a shell.
      [join(folder, "task.sh")]: '#!/bin/sh\nexec "$@"\n',
    });
    const script = fileURLToPath(new URL(`slurm-task.${runsFromSources ? "ts" : "js"}`, import.meta.url));
    const loader = runsFromSources
      ? ["--import", new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href]
      : [];
    this.job = submit(folder, stride, settings.sbatch, ["task.sh", process.execPath, ...loader, script]);
    return this.job;
  }

  private async follow(job: Job, onDone: OnDone): Promise<void> {
    const callOff = runAtDeath(cancelCommand(job));
    let isOver = false;
    try {
      isOver = await this.watch(job, onDone);
    } finally {
      const isGone = isOver || cancel(job);
      callOff();
      if (!isGone)
        this.settings.onWarning?.(`${nameOf(job)} could not be cancelled. Run \`${commandText("scancel", [], job)}\`.`);
    }
  }

  /** Waits until no more can come of the job. Says whether Slurm showed all of it as ended. */
  private async watch(job: Job, onDone: OnDone): Promise<boolean> {
    let silentPolls = 0;
    let waitedForFiles = 0;
    for (let pause = 0; ; pause = Math.min(Math.max(500, 1.1 * pause), 15_000)) {
      await setTimeout(pause, undefined, { signal: this.settings.signal });
      const states = statesOf(job);
      this.collect(onDone);
      silentPolls = states ? 0 : silentPolls + 1;
      if (silentPolls === mostSilentPolls)
        throw new ToolError(`squeue does not answer about ${nameOf(job)}. Run the sweep again to resume it.`);
      if (!states) continue;
      this.heed(job, states);
      if (!states.every((each) => hasEnded(each) || isSetAside(each))) continue;
      waitedForFiles += pause;
      const expectsFiles = this.unfinished().some((index) => !this.mishaps.has(index));
      if (!expectsFiles || waitedForFiles > longestDelay) return states.length > 0 && states.every(hasEnded);
    }
  }

  private heed(job: Job, states: readonly TaskState[]): void {
    for (const each of [...states, ...this.withdrawn(states)]) {
      if (each.state !== "PENDING") this.started.add(each.index);
      if (isSetAside(each) || (hasEnded(each) && each.state !== "COMPLETED")) this.mishaps.set(each.index, each);
      else this.mishaps.delete(each.index);
      if (!awaitsSomebody(each) || this.reasonsTold.has(each.reason)) continue;
      this.reasonsTold.add(each.reason);
      const wayOut = each.reason.startsWith("JobHeld")
        ? `is held (${each.reason}). The sweep waits for \`${commandText("scontrol", ["release"], job)}\``
        : `cannot start as things stand (${each.reason}). The sweep waits for that to change`;
      this.settings.onWarning?.(`${nameOf(job)} ${wayOut}; stopping the sweep cancels the job.`);
    }
  }

  /** Tasks that are cancelled before they start drop out of the job's list, leaving at most one record with no index. */
  private withdrawn(states: readonly TaskState[]): TaskState[] {
    const listed = new Set(states.map(({ index }) => index));
    const isListWhole = states.every(({ index, state }) => !Number.isNaN(index) || state === "CANCELLED");
    if (states.length === 0 || !isListWhole) return [];
    return this.unfinished()
      .filter((index) => !listed.has(index) && !this.started.has(index))
      .map((index) => ({ index, state: "CANCELLED", reason: "" }));
  }

  /** The tasks of the array that have work which does not show yet. */
  private unfinished(): number[] {
    const waiting = new Set(this.waiting);
    return [...new Set(this.tasks.flatMap((task, place) => (waiting.has(task) ? place % this.stride : [])))];
  }

  private collect(onDone: OnDone): void {
    // Asking NFS for a file that is not there yet would have it remember the refusal.
    const files = new Set([...listing(this.store.folder), ...listing(this.folder)]);
    this.waiting = this.waiting.filter((task) => {
      const note = files.has(`${task.key}.note`) && readJson(join(this.folder, `${task.key}.note`));
      const outcome = (note || { key: task.key }) as Note;
      if ("fatal" in outcome) throw new InputError(outcome.fatal);
      const isDone = "failure" in outcome || (files.has(`${outcome.key}.json`) && this.store.read(outcome.key, task));
      if (isDone) onDone(task, outcome);
      return !isDone;
    });
  }
}
