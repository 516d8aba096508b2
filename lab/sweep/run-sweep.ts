import { availableParallelism } from "node:os";
import { basename, dirname, extname } from "node:path";
import type { Resources } from "../../flow/index.js";
import { requireWhole } from "../../flow/settings.js";
import { requireTool } from "../../flow/tools.js";
import { InputError } from "../../hdl/index.js";
import { makeReport, type Report } from "../report/report.js";
import { type RunResult, withBaseline } from "../run/results.js";
import { type PlannedDesign, planStudy, type Task } from "./plan.js";
import { performOnPool } from "./pool.js";
import { performOnSlurm } from "./slurm.js";
import { ResultStore } from "./store.js";
import { checkStudy, loadStudy, type Study } from "./study.js";

/** The options of `runSweep`. */
export interface SweepOptions {
  /** The folder in which results are kept. Studies may share one. The default is `out/results`. */
  readonly store?: string;
  /** How many points run at once. The default is one for each core, or up to 200 tasks on Slurm. */
  readonly jobs?: number;
  /** Run the points as a Slurm job array. Every node must see the traces, the store and this Node. */
  readonly slurm?: boolean;
  /** More arguments for `sbatch`, such as `--partition=short`. */
  readonly sbatch?: readonly string[];
  /** Cancels the Slurm job. */
  readonly signal?: AbortSignal;
  /** `total` counts only the work that had no stored result. */
  readonly onProgress?: (progress: { done: number; total: number; reused: number }) => void;
  readonly onWarning?: (message: string) => void;
}

/** Runs a study, or the one in a file, reusing every result that is stored. A point that fails is listed as such. */
export async function runSweep(given: Study | string, options: SweepOptions = {}): Promise<Report> {
  const { slurm, sbatch = [], signal, jobs = slurm ? 200 : availableParallelism() } = options;
  requireWhole("The number of jobs", jobs, 1, 100_000);
  const file = typeof given === "string" ? given : "study";
  const study = typeof given === "string" ? await loadStudy(given) : checkStudy(given, file);
  const designs = await planStudy(study, dirname(file)).catch((error) => {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  });
  const store = new ResultStore(options.store ?? "out/results");
  const all = new Map(
    designs
      .flatMap(({ runs, costs }) => [...costs, ...runs.flatMap(({ task, baseline }) => [task, baseline])])
      .map((task) => [task.key, task]),
  );
  const missing = [...all.values()].filter(({ key }) => !store.read(key));
  if (!slurm && missing.some((task) => "target" in task)) requireTool("yosys");

  const failures = new Map<string, string>();
  const progress = { done: 0, total: missing.length, reused: all.size - missing.length };
  const onDone = ({ key }: Task, failure?: string): void => {
    if (failure !== undefined) failures.set(key, failure);
    options.onProgress?.({ ...progress, done: ++progress.done });
  };
  options.onProgress?.({ ...progress });
  if (missing.length > 0)
    await (slurm
      ? performOnSlurm(missing, store, { jobs, sbatch, signal }, onDone)
      : performOnPool(missing, store, jobs, onDone));
  for (const warning of new Set([...all.keys()].flatMap((key) => store.read(key)?.warnings ?? [])))
    options.onWarning?.(warning);
  return makeReport(
    basename(file, extname(file)),
    designs.map((design) => gather(design, store, failures)),
    study.target,
  );
}

function gather(
  { label, options, runs, costs }: PlannedDesign,
  store: ResultStore,
  failures: ReadonlyMap<string, string>,
) {
  const resultOf = <Result>({ key }: Task): Result | undefined => store.read<Result>(key)?.result;
  const failed = (trace: string, task: Task) =>
    resultOf(task) ? [] : [{ trace, message: failures.get(task.key) ?? "Its result is missing." }];
  const parts = costs.flatMap((task) => resultOf<Resources>(task) ?? []);
  const sum = (name: keyof Resources): number => parts.reduce((total, part) => total + part[name], 0);
  return {
    label,
    options,
    runs: runs.flatMap(({ trace, task, baseline }) => {
      const [result, without] = [resultOf<RunResult>(task), resultOf<RunResult>(baseline)];
      // A stored result may have been made under other names for the same contents.
      const names = {
        trace,
        prefetcher: options.prefetcher ?? "none",
        policy: options.policy ?? "lru",
        memory: options.memory ?? "fixed",
      };
      return result ? [withBaseline({ ...result, ...names }, without)] : [];
    }),
    failures: [
      ...runs.flatMap(({ trace, task }) => failed(trace, task)),
      ...costs.flatMap((task) => failed("(synthesis)", task)),
    ],
    cost:
      parts.length > 0 && parts.length === costs.length
        ? { luts: sum("luts"), flipFlops: sum("flipFlops"), blockRams: sum("blockRams"), dsps: sum("dsps") }
        : undefined,
  };
}
