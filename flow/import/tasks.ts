/** Builds the checks that run an imported module's prints, endings and assertions. */
import { addTask, fromLine, type NetTask, type SourceLocation } from "../../hdl/backend.js";
import { type Bool, withDomain } from "../../hdl/index.js";
import type { Domains, Edge } from "./domains.js";
import type { Nets } from "./nets.js";
import type { Level } from "./rewrites/tasks/readout.js";
import type { Bits } from "./yosys-json.js";

export interface ImportedTask {
  readonly task: NetTask;
  /** Absent for one that runs at power-up. */
  readonly edge?: Edge;
  /** All must hold. */
  readonly enable: readonly Level[];
  readonly values: readonly Bits[];
  /** The same for all that one procedure runs. */
  readonly block: string;
  readonly location: SourceLocation;
}

export function buildTasks(tasks: readonly ImportedTask[], nets: Nets, domains: Domains): void {
  /** Nothing runs after a `$finish` in its own block. */
  const goesOn = new Map<string, Bool>();
  for (const { task, edge, enable, values, block, location } of tasks) {
    fromLine(location, () => {
      const levels = enable.map(({ bit, isHigh }) => nets.read([bit]).eq(Number(isHigh)));
      const before = goesOn.get(block);
      const runs = [...levels, ...(before ? [before] : [])].reduce((all, each) => all.and(each));
      const add = (): void => {
        addTask(task, runs, values.map(nets.read));
        if (task.name === "$fatal") addTask({ ...task, effect: "finish", format: [], values: [] }, runs, []);
      };
      if (edge) withDomain(domains.plain(edge), add);
      else add();
      if (task.effect === "finish" || task.name === "$fatal") goesOn.set(block, before?.and(runs.not()) ?? runs.not());
    });
  }
}
