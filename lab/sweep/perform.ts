import { loadDesign } from "../loading/design.js";
import { runTrace } from "../run/run-trace.js";
import type { Task } from "./plan.js";
import { ResultStore } from "./store.js";

/** Does one task on a worker, and stores its result. It gives the message of a failure instead of throwing. */
export default async function perform({ task, folder }: { task: Task; folder: string }): Promise<string | undefined> {
  const store = new ResultStore(folder);
  const warnings: string[] = [];
  try {
    if (store.read(task.key)) return undefined;
    if ("trace" in task) {
      const onWarning = (message: string): void => void warnings.push(message);
      const [result] = await runTrace({
        ...task.options,
        trace: task.trace,
        baseline: false,
        details: true,
        onWarning,
      });
      store.write(task.key, result, warnings);
    } else {
      const { synthesize } = await import("../../flow/index.js");
      const module = await loadDesign(task.block.design, task.block.parameters);
      const { luts, flipFlops, blockRams, dsps } = synthesize(module, { target: task.target, route: false });
      store.write(task.key, { luts, flipFlops, blockRams, dsps }, warnings);
    }
    return undefined;
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}
