import type { SignalId } from "../../hdl/backend.js";
import type { Design } from "./design.js";
import { domainsOf, edgeEffects } from "./effects/edge.js";
import type { Phase } from "./effects/effect.js";
import { asyncResets } from "./effects/resets.js";
import type { Host } from "./function-writer.js";
import { control } from "./layout.js";
import { compilePhases, compileUntilSettled } from "./program.js";
import type { Assembly } from "./wasm/assembly.js";
import { Code } from "./wasm/code.js";
import type { Lowering } from "./words/lower.js";
import type { Word } from "./words/word.js";

/** What a `Stepper` was made for. */
export interface Stepping {
  readonly clocks: readonly SignalId[];
  readonly until: SignalId | undefined;
}

/**
 * Makes the edges numbered from `first` up to `end`, or fewer as a `Stepper` would, and returns the number of the next.
 * Just before edge `watched` it copies the state to its shadow, and clears `control.busy`.
 */
export type EdgeLoop = (first: number, end: number, watched: number) => number;

/** All that is done for one edge. */
export interface Cycle {
  /** Brings the slot of `until` up to date. */
  readonly stop: Phase;
  readonly edge: readonly Phase[];
  readonly resets: Phase;
}

const [made, end, watched] = [0, 1, 2];

export function cycleOf(design: Design, { clocks, until }: Stepping, lowering: Lowering): Cycle {
  const canHappen = (guard: readonly { condition: Word; holds: boolean }[]): boolean =>
    guard.every(({ condition: { value }, holds }) => value === undefined || (value !== 0n) === holds);
  return {
    stop: design.refresh(until === undefined ? [] : [until], lowering),
    edge: edgeEffects(lowering, design.checks, domainsOf(lowering, clocks), design.looksIn),
    resets: asyncResets(lowering).filter(([{ guard }]) => canHappen(guard)),
  };
}

/**
 * Links the loop around the function `edge`. The work is in other functions, since V8 cannot optimise one that is
 * running.
 */
export function linkLoop(
  design: Design,
  assembly: Assembly<Host>,
  { until }: Stepping,
  cycle: Cycle,
  edge: number,
): EdgeLoop {
  const { graph, layout } = design;
  const resets = cycle.resets.length > 0 ? compileUntilSettled(assembly, graph, cycle.resets) : undefined;
  const code = new Code().int(0).int(0).store(4, control.failed);
  if (resets !== undefined) code.op("call", resets);
  code.open("block").open("loop");
  code.get(made).get(end).typed("ltSigned").typed("isZero").op("branchIf", 1);
  if (cycle.stop.length > 0) code.op("call", compilePhases(assembly, graph, [cycle.stop]));
  if (until !== undefined) code.loadFrom(4, layout.addressOf(until)).op("branchIf", 1);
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
