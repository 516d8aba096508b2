import type { Task } from "./plan.js";
import type { ResultStore } from "./store.js";

/** Hears that a task has ended, with the message of its failure if it failed. */
export type OnDone = (task: Task, failure?: string) => void;

export const runsFromSources: boolean = import.meta.url.endsWith(".ts");

/** Does the tasks on `jobs` threads. One that kills its thread fails alone. */
export async function performOnPool(
  tasks: readonly Task[],
  { folder }: ResultStore,
  jobs: number,
  onDone: OnDone,
): Promise<void> {
  const { Piscina } = await import("piscina");
  const filename = new URL(runsFromSources ? "../../scripts/source-worker.js" : "perform.js", import.meta.url).href;
  const threads = Math.min(jobs, tasks.length);
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads });
  const attempt = (task: Task): Promise<string | undefined> =>
    pool.run({ task, folder }).catch((error: Error) => error.message);
  try {
    await Promise.all(tasks.map(async (task) => onDone(task, await attempt(task))));
  } finally {
    await pool.destroy();
  }
}
