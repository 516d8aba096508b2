import type { Stepper } from "../engine.js";
import type { Design } from "./design.js";
import { isLarge } from "./effects/instances.js";
import { cycleOf, type EdgeLoop, linkLoop, type Stepping } from "./loop.js";
import { compilePhases } from "./program.js";
import { Tuner, type TuningPace } from "./tuning/tuner.js";
import { Watch } from "./waiting/watch.js";

/** Calls for fewer edges than this never jump. */
const shortestWatchedRun = 8;

/** Compiles a first loop at once. A run that proves long gets a better one, and jumps over its waits. */
export function compileStepper(design: Design, stepping: Stepping, pace: TuningPace): Stepper {
  const [assembly, cycle] = [design.newAssembly(), cycleOf(design, stepping, design.lowering)];
  const first = linkLoop(design, assembly, stepping, cycle, compilePhases(assembly, design.graph, cycle.edge));
  if (!design.graph.optimize) return (edges) => first(0, edges, -1);
  // Tuned code is longer, and differs from one instance to the next.
  const tuner = isLarge(design.netlist) ? undefined : new Tuner(design, stepping, first, pace);
  const loop: EdgeLoop = tuner ? (from, end, watched) => tuner.run(from, end, watched) : first;
  let watch: Watch | undefined;
  return (edges) => {
    if (edges < shortestWatchedRun) return loop(0, edges, -1);
    watch ??= new Watch(design, stepping, loop);
    return watch.run(edges);
  };
}
