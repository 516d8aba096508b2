/** One task of a Slurm job array, started in the job's folder. It does every `stride`th piece of the manifest's work. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import perform from "./perform.js";
import type { Manifest } from "./slurm.js";

const jobFolder = process.cwd();
const { tasks, stride, workingFolder, resultFolder }: Manifest = JSON.parse(readFileSync("manifest.json", "utf8"));
process.chdir(workingFolder);
for (let index = Number(process.env.SLURM_ARRAY_TASK_ID); index < tasks.length; index += stride) {
  const failure = await perform({ task: tasks[index], folder: resultFolder });
  if (failure !== undefined) writeFileAtomic.sync(join(jobFolder, `${tasks[index].key}.failed`), failure);
}
