import type { Resources } from "../../flow/index.js";
import type { Measured } from "../report/report.js";
import { type RunResult, withBaseline } from "../run/results.js";
import { FirstRelease } from "./first-release.js";
import type { HardwareIndex } from "./hardware-index.js";
import type { DesignTasks } from "./plan.js";
import type { ResultStore, Stored } from "./store.js";
import type { Outcome, Task } from "./tasks.js";

/** What one sweep knows of its tasks, by their planned keys. */
export class Findings {
  private readonly results = new Map<string, Stored>();
  private readonly failures = new Map<string, string>();
  private changed = 0;

  constructor(
    private readonly store: ResultStore,
    private readonly onWarning?: (message: string) => void,
  ) {}

  /** Takes what the store has, and gives the tasks that are left. */
  async lookUp(designs: readonly DesignTasks[], index: HardwareIndex): Promise<{ missing: Task[]; reused: number }> {
    const listed = designs.flatMap(({ runs, costs }) => [
      ...costs,
      ...runs.flatMap(({ task, baseline }) => [task, baseline]),
    ]);
    const tasks = [...new Map(listed.map((task) => [task.key, task])).values()];
    const lacking = (): Task[] => tasks.filter(({ key }) => !this.results.has(key));
    for (const task of tasks) this.take(task, task.key);
    await this.lookUpFirstRelease(lacking(), new FirstRelease(index));
    return { missing: lacking(), reused: this.results.size };
  }

  add(task: Task, outcome: Outcome): void {
    if ("failure" in outcome) this.failures.set(task.key, outcome.failure);
    else if (this.take(task, outcome.key) && outcome.key !== task.key) this.changed++;
  }

  /** Gives the warnings of the runs, stored ones included. */
  warn(): void {
    const warnings = new Set([...this.results.values()].flatMap(({ warnings }) => warnings));
    for (const warning of warnings) this.onWarning?.(warning);
    if (this.changed === 0) return;
    this.onWarning?.(
      `The hardware or the trace of ${this.changed} points changed while the sweep ran, so the report may mix old and ` +
        "new. Each result is stored as what it really is: run the sweep again.",
    );
  }

  gather({ label, options, runs, costs }: DesignTasks): Measured {
    const resultOf = <Result>({ key }: Task) => this.results.get(key)?.result as Result | undefined;
    const failed = (trace: string, task: Task) =>
      resultOf(task) ? [] : [{ trace, message: this.failures.get(task.key) ?? "Its result is missing." }];
    const parts = costs.flatMap((task) => resultOf<Resources>(task) ?? []);
    const sum = (name: keyof Resources): number => parts.reduce((total, part) => total + part[name], 0);
    return {
      label,
      options,
      runs: runs.flatMap(({ trace, task, baseline }) => {
        const result = resultOf<RunResult>(task);
        // A stored result may have been made under other names for the same contents.
        const names = {
          trace,
          prefetcher: options.prefetcher ?? "none",
          policy: options.policy ?? "lru",
          memory: options.memory ?? "fixed",
          ...(result?.cores && { cores: result.cores.map((core) => ({ ...core, trace })) }),
        };
        return result ? [withBaseline({ ...result, ...names }, resultOf<RunResult>(baseline))] : [];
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

  private take(task: Task, key: string): boolean {
    const stored = this.store.read(key, task);
    if (stored) this.results.set(task.key, stored);
    return stored !== undefined;
  }

  private async lookUpFirstRelease(tasks: readonly Task[], release: FirstRelease): Promise<void> {
    const found = tasks.filter((task) => this.take(task, release.keyOf(task)));
    const holds = await Promise.all(found.map((task) => release.stillHolds(task)));
    const doubted = found.filter((_, place) => !holds[place]);
    for (const { key } of doubted) this.results.delete(key);
    const origin = `results in ${this.store.folder} are from Ferrite's first release, which did not record their hardware`;
    if (doubted.length < found.length) {
      this.onWarning?.(
        `${found.length - doubted.length} ${origin}. They are reused, since a sample of the blocks ` +
          "that they name is unchanged. To work them out afresh, use another folder.",
      );
    }
    if (doubted.length > 0) {
      this.onWarning?.(
        `${doubted.length} ${origin}. Today's hardware or trace may differ, ` +
          "so they are worked out again. Their files stay.",
      );
    }
  }
}
