import type { Phase } from "./effects/effect.js";
import { emit } from "./emit.js";
import type { Host } from "./function-writer.js";
import { control } from "./layout.js";
import { scheduleBranches } from "./schedule/branches.js";
import type { Profile } from "./schedule/odds.js";
import { preferSelects } from "./schedule/selects.js";
import { takeSnapshots } from "./schedule/snapshots.js";
import { cutAtBorders, splitIntoFunctions } from "./schedule/split.js";
import type { Assembly } from "./wasm/assembly.js";
import { Code } from "./wasm/code.js";
import type { Graph } from "./words/graph.js";

/** Compiles phases, to run one after another, and returns the index of their function. */
export function compilePhases(
  assembly: Assembly<Host>,
  graph: Graph,
  phases: readonly Phase[],
  profile?: Profile,
): number {
  const items = phases.flatMap((phase) => {
    const { root, borders } = scheduleBranches(graph, phase, profile);
    takeSnapshots(graph, root);
    if (graph.optimize) preferSelects(root, profile !== undefined);
    return cutAtBorders(root.statements, borders);
  });
  const hasUnits = items.some(({ kind }) => kind === "unit");
  return emit(assembly, graph, splitIntoFunctions(items), hasUnits);
}

/** Compiles a phase to run again and again, until it no longer sets `control.unsettled`. */
export function compileUntilSettled(assembly: Assembly<Host>, graph: Graph, phase: Phase): number {
  const code = new Code().open("loop");
  code.int(0).int(0).store(4, control.unsettled);
  code.op("call", compilePhases(assembly, graph, [phase]));
  code.loadFrom(4, control.unsettled).op("branchIf", 0).op("end");
  return assembly.add({ code });
}
