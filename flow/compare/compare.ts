import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  definitionOf,
  elaborate,
  type Netlist,
  oneOf,
  requireKnownOptions,
  requireLegal,
  wholeNumber,
} from "../../hdl/backend.js";
import { InputError, type Module } from "../../hdl/index.js";
import { TemporaryFolder } from "../../host/files.js";
import { runProgram } from "../../host/processes.js";
import { type Layout, layOut } from "../engines/layout.js";
import { buildOn } from "../engines/outside-engine.js";
import { targetOf } from "../engines/target.js";
import { findTool, installAdvice, lastLines, ToolError } from "../tools.js";
import { hasJoinedReset } from "./cone.js";
import { Dump } from "./dump.js";
import { type ComparisonFindings, judge } from "./judge.js";
import { ModelRun } from "./model-run.js";
import { Player } from "./player.js";
import { type Reference, references } from "./references.js";
import { type Move, randomMoves } from "./stimulus.js";
import { summarize } from "./summary.js";

/** The options of `compareWithVerilog`. */
export interface CompareOptions {
  /** By default, Icarus if it can read the files, and else Verilator. */
  readonly engine?: "icarus" | "verilator";
  /** The default is 1,000, and the most 100,000. */
  readonly cycles?: number;
  /** The default is 1. */
  readonly seed?: number;
}

/** What `compareWithVerilog` gives. */
export interface VerilogComparison extends ComparisonFindings, Required<CompareOptions> {
  /** False after a difference, and also if nothing could be compared. */
  readonly agrees: boolean;
  /** All of this in words. */
  readonly summary: string;
}

interface Trial {
  readonly netlist: Netlist;
  readonly layout: Layout;
  readonly cycles: number;
  readonly moves: () => Generator<Move>;
}

/**
 * Runs an imported module, or any black box with files and a model, beside its own Verilog on seeded random inputs.
 * It compares the outputs, and the registers that have the same names, and stops at the first difference.
 */
export function compareWithVerilog(module: Module, options: CompareOptions = {}): VerilogComparison {
  requireKnownOptions("compareWithVerilog", options, ["engine", "cycles", "seed"]);
  const { engine, cycles = 1000, seed = 1 } = options;
  if (engine !== undefined) requireLegal("engine", engine, oneOf(references.map(({ name }) => name)));
  requireLegal("cycles", cycles, wholeNumber(1, 100_000));
  requireLegal("seed", seed, wholeNumber(0));
  const { blackBox } = definitionOf(module);
  if (!blackBox?.hasModel || blackBox.files.length === 0) {
    throw new InputError(`${module.name} must come from importVerilog, or be a blackBox with both files and a model.`);
  }
  const netlist = elaborate(module, { valueOrigins: true });
  if (netlist.flat.generatedClocks?.length) {
    throw new InputError(`${module.name} makes a clock from delays, so it cannot be compared cycle by cycle.`);
  }
  const layout = layOut(netlist.flat);
  const trial = { netlist, layout, cycles, moves: () => randomMoves(netlist.flat, layout, cycles, seed) };
  const { reference, build } = buildFirst(candidatesFor(engine), trial);
  const findings = play(reference, build, trial);
  return {
    agrees: !findings.difference && findings.unknownShare < 1,
    engine: reference.name as VerilogComparison["engine"],
    cycles,
    seed,
    ...findings,
    summary: summarize(
      { name: module.name, reference, cycles, seed, mayGlitch: hasJoinedReset(netlist.flat) },
      findings,
    ),
  };
}

function candidatesFor(engine: string | undefined): Reference[] {
  const found = references.filter(({ name, compiler }) => (engine ? name === engine : findTool(compiler)));
  if (found.length > 0) return found;
  throw new InputError(`To compare with Verilog, iverilog or verilator must be on PATH. ${installAdvice("iverilog")}.`);
}

function buildFirst(candidates: readonly Reference[], trial: Trial): { reference: Reference; build: string } {
  const { netlist, layout } = trial;
  const target = targetOf(netlist, {}, layout);
  const [powerUp] = trial.moves();
  const failures: string[] = [];
  for (const reference of candidates) {
    const harness = new Player(netlist.flat, layout, enablesFor(reference, trial)).verilog(target, powerUp.changes);
    const own = { "harness.v": harness, [reference.driver.file]: reference.driver.text };
    try {
      return { reference, build: buildOn(reference, target.parts, own, reference.flags?.(layout) ?? []) };
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      failures.push(error.message);
    }
  }
  throw new ToolError(failures.join("\n"));
}

function enablesFor({ hasStrengths }: Reference, { netlist }: Trial): number[] {
  return hasStrengths ? [] : netlist.flat.ports.filter(({ pad }) => pad?.part === "enable").map(({ signal }) => signal);
}

function commandsFor(reference: Reference, trial: Trial): string {
  const { netlist, layout } = trial;
  const enables = enablesFor(reference, trial);
  const player = new Player(netlist.flat, layout, enables);
  const model = enables.length > 0 ? new ModelRun(netlist, layout, enables) : undefined;
  const commands = Array.from(trial.moves(), ({ changes }) => {
    if (!model) return player.commands(changes);
    model.move(changes);
    return player.commands(changes, new Map(enables.map((enable) => [enable, model.read(enable)])));
  });
  return commands.join("");
}

function play(reference: Reference, build: string, trial: Trial): ComparisonFindings {
  const scratch = new TemporaryFolder();
  let dump: Dump | undefined;
  try {
    const dumpFile = join(scratch.path, "dump.vcd");
    const [program, args] = reference.play(build, scratch.path, dumpFile);
    const input = commandsFor(reference, trial);
    // Logic that feeds itself may spin for ever in a simulator.
    const timeoutSeconds = 120 + trial.cycles / 2;
    const ending = runProgram({ program, args, input, timeoutSeconds, env: process.env });
    if (ending.timedOut) throw new ToolError(`${reference.title} did not finish in ${timeoutSeconds} s.`);
    dump = existsSync(dumpFile) ? new Dump(dumpFile) : undefined;
    const findings = dump && judge(trial.netlist, trial.layout, trial.moves(), dump);
    if (findings) return findings;
    const cause = ending.failure ?? lastLines(ending.stdout + ending.stderr);
    throw new ToolError(`${reference.title} ended before the inputs did:\n${cause}`);
  } finally {
    dump?.close();
    scratch.remove();
  }
}
