import type { Stepper } from "../engine.js";
import type { Design } from "./design.js";
import { domainsOf, edgeEffects } from "./effects/edge.js";
import { control } from "./layout.js";
import { compilePhases, compileUntilSettled } from "./program.js";
import type { Stepping } from "./waiting/jump.js";
import { Watch } from "./waiting/watch.js";
import { Code } from "./wasm/code.js";

/**
 * Makes the edges numbered from `first` up to `end`, or fewer as a `Stepper` would, and returns the number of the next.
 * Just before edge `watched` it copies the state to its shadow, and clears `control.busy`.
 */
export type EdgeLoop = (first: number, end: number, watched: number) => number;

const [made, end, watched] = [0, 1, 2];
/** Calls for fewer edges than this never jump. */
const shortestWatchedRun = 8;

/** The loop's body is in other functions, since V8 cannot optimise one that is running. */
function compileLoop(design: Design, { clocks, until }: Stepping): EdgeLoop {
  const { lowering, graph, layout } = design;
  const assembly = design.newAssembly();
  const edge = compilePhases(assembly, graph, edgeEffects(lowering, design.checks, domainsOf(lowering, clocks)));
  const resets = design.asyncResets.length > 0 ? compileUntilSettled(assembly, graph, design.asyncResets) : undefined;

  const code = new Code().int(0).int(0).store(4, control.failed);
  if (resets !== undefined) code.op("call", resets);
  code.open("block").open("loop");
  code.get(made).get(end).typed("ltSigned").typed("isZero").op("branchIf", 1);
  if (until !== undefined) {
    const refresh = design.refresh([until]);
    if (refresh.length > 0) code.op("call", compilePhases(assembly, graph, [refresh]));
    code.loadFrom(4, layout.addressOf(until)).op("branchIf", 1);
  }
  code.get(made).get(watched).typed("eq").open("if");
  code.int(layout.shadow).int(layout.state.start).int(layout.state.bytes).copy();
  code.int(0).int(0).store(4, control.busy).op("end");
  code.int(0).get(made).store(4, control.edges).op("call", edge);
  if (resets !== undefined) code.op("call", resets);
  code.get(made).int(1).typed("add").set(made);
  code.loadFrom(4, control.failed).typed("isZero").op("branchIf", 0);
  code.op("end").op("end").get(made);
  return assembly.link(assembly.add({ code, parameters: 3, returns: true }));
}

export function compileStepper(design: Design, stepping: Stepping): Stepper {
  const loop = compileLoop(design, stepping);
  const { optimize } = design.graph;
  let watch: Watch | undefined;
  return (edges) => {
    if (edges < shortestWatchedRun || !optimize) return loop(0, edges, -1);
    watch ??= new Watch(design, stepping, loop);
    return watch.run(edges);
  };
}
