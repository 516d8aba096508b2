import { JobArray, type SlurmSettings } from "./job-array.js";
import { arrayLimit } from "./slurm-commands.js";
import type { ResultStore } from "./store.js";
import type { OnDone, Task } from "./tasks.js";

/** Slurm takes seconds to start a task, so each gets several pieces of work. */
const piecesInTask = 4;

/** Does the tasks as a job array. Work lost with a task is tried once more, spread thinner. */
export async function performOnSlurm(
  tasks: readonly Task[],
  store: ResultStore,
  settings: SlurmSettings,
  onDone: OnDone,
): Promise<void> {
  const most = Math.min(settings.jobs, arrayLimit(settings.sbatch));
  let array = new JobArray(tasks, Math.min(most, Math.ceil(tasks.length / piecesInTask)), store, settings);
  await array.run(onDone);
  if (array.isWorthRepeating) {
    array.removeFolder();
    array = new JobArray(array.waiting, Math.min(most, array.waiting.length), store, settings);
    await array.run(onDone);
  }
  array.finish(onDone);
  // A task that found the disk full could not even say so.
  if (array.waiting.length > 0) store.checkWritable(array.waiting[0].key);
}
