/** One task of a Slurm job array, started in the job's folder. It does every `stride`th piece of the manifest's work. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { relaunchIfAddressSpaceIsLimited } from "../../host/address-space.js";
import { writeWhole } from "../../host/files.js";
import type { Manifest, Note } from "./job-array.js";
import { perform } from "./perform.js";
import { ResultStore } from "./store.js";

await relaunchIfAddressSpaceIsLimited();
const jobFolder: string = process.cwd();
const { tasks, stride, workingFolder, resultFolder, ferrite }: Manifest = JSON.parse(
  readFileSync("manifest.json", "utf8"),
);
const store = new ResultStore(resultFolder);
process.chdir(workingFolder);
for (let index = Number(process.env.SLURM_ARRAY_TASK_ID); index < tasks.length; index += stride) {
  const task = tasks[index];
  const leave = (note: Note): void => writeWhole(join(jobFolder, `${task.key}.note`), JSON.stringify(note));
  try {
    if (store.read(task.key, task)) continue;
    const outcome = store.keep(await perform({ task, ferrite }));
    if ("failure" in outcome || outcome.key !== task.key) leave(outcome);
  } catch (error) {
    // If the disk is too full even for this, the sweep finds that out for itself.
    leave({ fatal: (error as Error).message });
    throw error;
  }
}
