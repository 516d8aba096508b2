/** Runs the model along a simulator's dump of the same moves. */
import type { Netlist } from "../../hdl/backend.js";
import { harnessName } from "../engines/harness.js";
import type { Layout } from "../engines/layout.js";
import { firstDifference, type Moment, type SignalDifference } from "./difference.js";
import { DoubtfulState } from "./doubtful-state.js";
import type { Dump } from "./dump.js";
import { ModelRun } from "./model-run.js";
import { pairUp } from "./pairs.js";
import { sampleName } from "./player.js";
import { Sampler, sampledSignals } from "./samples.js";
import type { Move } from "./stimulus.js";

/** What a comparison found, up to its first difference. */
export interface ComparisonFindings {
  readonly difference?: SignalDifference;
  /** How many outputs, registers and inner wires were compared. */
  readonly signals: number;
  /** The share of outputs' and registers' bits that was X or Z in the Verilog, and so not compared, from 0 to 1. */
  readonly unknownShare: number;
  /** How many registers and latches the model has. */
  readonly registers: number;
  /** How many of them were found in the Verilog by name. Memories are compared through what is read from them. */
  readonly comparedRegisters: number;
  /** How many of them took more than one value. */
  readonly changedRegisters: number;
  /** The outputs and registers that differed only while they rested on an X or a race, where any value will do. */
  readonly excused: readonly string[];
  /** Inner signals that differed, but changed no output. */
  readonly strayWires: readonly string[];
  /** How often the design's assertions failed, or it called `$finish`. The run goes on after each. */
  readonly failedChecks: number;
}

/** Gives nothing if the dump ends before the moves do. */
export function judge(
  netlist: Netlist,
  layout: Layout,
  moves: Iterable<Move>,
  dump: Dump,
): ComparisonFindings | undefined {
  const { flat } = netlist;
  const marks = [`FerriteDriver.harness.${sampleName}`, `${harnessName}.${sampleName}`];
  const mark = dump.variables.find(({ path }) => marks.some((each) => path.endsWith(each)));
  const pairs = pairUp(netlist, dump.variables);
  const model = new ModelRun(netlist, layout, sampledSignals(flat, pairs));
  const sampler = new Sampler(flat, pairs, model);
  const state = new DoubtfulState(flat, pairs, model);
  const excused = new Set<string>();
  const strayWires = new Set<string>();
  let difference: SignalDifference | undefined;
  let before: Moment | undefined;
  for (const { cycle, changes } of moves) {
    if (!mark || !dump.readUntil(mark.code, sampler.hear)) return undefined;
    model.move(changes);
    const { sample, differing } = sampler.take();
    const doubts = state.advance(sample, differing);
    const wrong = differing.filter((pair) => !doubts.excuses(pair));
    // Before the first reset, that is no news.
    const fair = cycle === 0 ? [] : differing.filter((pair) => pair.role !== "wire" && !wrong.includes(pair));
    for (const { name } of fair) excused.add(name);
    const now = { cycle, sample, wrong };
    difference = firstDifference(flat, now, before);
    if (difference) break;
    for (const { name } of wrong) strayWires.add(name);
    before = now;
  }
  const { all, unknown } = sampler.bits;
  return {
    difference,
    signals: pairs.filter((pair) => sampler.wasEverKnown(pair)).length,
    unknownShare: all > 0 ? unknown / all : 1,
    registers: flat.registers.length,
    comparedRegisters: flat.registers.length - state.hidden.length,
    changedRegisters: flat.registers.filter(({ signal }) => sampler.hasChanged(signal)).length,
    excused: [...excused],
    strayWires: difference ? [] : [...strayWires],
    failedChecks: model.failedChecks,
  };
}
