import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DesignError } from "../../hdl/index.js";
import { cachedBuild, toolIdentity } from "../build-cache.js";
import type { ExportedDesign } from "../export-design.js";
import { findTool, lastLines, runTool, ToolError } from "../tools.js";
import { readCommands, runYosys } from "../yosys.js";
import { type Harness, harnessName } from "./harness.js";

/** How a search from reset ended: at a failing check, or after some steps with none. */
export type Search = { readonly steps: number } | { readonly label: string; readonly trace: string };

/** Inputs under which ABC says that an assertion fails. */
export interface Witness {
  readonly stimulus: readonly bigint[];
  /** Has z3 repeat it, which is slow, for where the simulator cannot. */
  confirm(): Search;
}

/** Memories up to this many words become registers, which z3 handles far better than arrays. */
const mostMappedWords = 64;
/** ABC has no arrays, so larger state than this is not worth giving to it. */
const mostInvariantBits = 2 ** 16;

/** The questions that can be put to the solvers about one harness. Each run gets at most `seconds`. */
export class Solver {
  private readonly folder: string;

  constructor(
    private readonly design: ExportedDesign,
    private readonly harness: Harness,
    private readonly seconds: number,
  ) {
    this.folder = this.translate(harness.freeClocks ? "" : `r:SIZE<=${mostMappedWords}`, [
      "write_smt2 -wires model.smt2",
    ]);
  }

  /** How many good steps imply one more, if at most `limit` do. */
  induction(limit: number): number | undefined {
    const { log } = this.smtbmc(["-i", "-t", `${limit}`]);
    return log.includes("Status: PASSED") ? limit - lastStep(log) : undefined;
  }

  /** Looks for a failing assertion in the first `steps`, and makes sure that the assumptions can be kept. */
  search(steps: number): Search {
    return this.check(["-t", `${steps}`], steps);
  }

  private check(args: readonly string[], steps: number): Search {
    const { log, trace } = this.smtbmc(["--presat", ...args, "--dump-vcd", "trace.vcd"]);
    const label = /Assert failed in \S+ (\S+)/.exec(log)?.[1];
    if (label !== undefined && trace) return { label: plainLabel(label), trace };
    if (/Status: PREUNSAT|Assumptions are unsatisfiable/.test(log)) {
      const cycle = Math.max(0, lastStep(log) - this.harness.resetSteps - 1);
      throw new DesignError(
        `No inputs keep the assumptions in cycle ${cycle}, so anything could be proved. Loosen them.`,
      );
    }
    return { steps: log.includes("Status: PASSED") ? steps : lastStep(log) };
  }

  /** The first step at which each cover point is reached, by label. */
  covers(steps: number): Map<string, number> {
    const { log } = this.smtbmc(["-c", "-t", `${steps}`]);
    const found = log.matchAll(/Reached cover statement (?:at (\S+).* in step (\d+)|in step (\d+) at \S+ (\S+))/g);
    return new Map(Array.from(found, (parts) => [plainLabel(parts[1] ?? parts[4]), Number(parts[2] ?? parts[3])]));
  }

  /** Lets ABC look for an inductive invariant that implies the assertions. It may meet a failure, or clear only some steps. */
  invariant(): "found" | Witness | { readonly steps: number } {
    const { memories } = this.design.netlist.flat;
    const bits = memories.reduce((sum, { width, depth }) => sum + width * depth, 0);
    const abc = ["yosys-abc", "berkeley-abc"].find(findTool);
    if (!abc || bits > mostInvariantBits) return { steps: 0 };
    const gates = ["chformal -cover -remove", "techmap", "opt -keepdc -fast", "dffunmap", "aigmap", "opt_clean"];
    const model = this.translate("", [...gates, "write_aiger -I -B -zinit -map model.aim model.aig"]);
    const script = `read model.aig; fold; strash; scorr; pdr -T ${this.seconds}; write_cex -a trace.aiw`;
    const folder = cachedBuild([toolIdentity(abc), model, script], (cwd) => {
      copyFileSync(join(model, "model.aig"), join(cwd, "model.aig"));
      writeFileSync(join(cwd, "abc.log"), runTool(abc, ["-c", script], { cwd, allowFailure: true }).stdout);
      const inputs = readFileSync(join(model, "model.aim"), "utf8").match(/^input .* stimulus\n/gm) ?? [];
      writeFileSync(join(cwd, "trace.aim"), inputs.join(""));
    });
    const log = readFileSync(join(folder, "abc.log"), "utf8");
    if (log.includes("Property proved")) return "found";
    if (!log.includes("asserted in frame"))
      return { steps: Number(/timeout .* in frame (\d+)/.exec(log)?.[1] ?? 1) - 1 };
    const [places, [, ...rows]] = ["aim", "aiw"].map((kind) =>
      readFileSync(join(folder, `trace.${kind}`), "utf8")
        .trimEnd()
        .split("\n"),
    );
    const columns = places.map((line) => line.split(" ").map(Number));
    return {
      stimulus: rows.map((row) =>
        columns.reduce((all, [, column, bit]) => (row[column] === "1" ? all | (1n << BigInt(bit)) : all), 0n),
      ),
      confirm: () => this.check(["--aig", join(folder, "trace"), "--aig-noheader"], 0),
    };
  }

  private translate(mappedMemories: string, ending: readonly string[]): string {
    const { files, sources } = this.design;
    return runYosys({ ...files, "proof-harness.v": this.harness.text }, [
      ...readCommands([...sources, "proof-harness.v"], "-formal"),
      `prep -flatten -top ${harnessName}`,
      `memory_map ${mappedMemories}`,
      "opt -keepdc -fast",
      this.harness.freeClocks ? "clk2fflogic" : "async2sync",
      "setundef -undriven -anyseq",
      "dffunmap",
      "opt_clean",
      ...ending,
    ]);
  }

  private smtbmc(args: readonly string[]): { log: string; trace?: string } {
    const all = ["-s", "z3", "--unroll", "--noprogress", "--timeout", `${this.seconds}`, ...args];
    all.push(join(this.folder, "model.smt2"));
    const folder = cachedBuild([toolIdentity("yosys-smtbmc"), toolIdentity("z3"), all], (cwd) => {
      const { stdout, stderr } = runTool("yosys-smtbmc", all, { cwd, allowFailure: true });
      const log = stdout + stderr;
      if (!/Status: (PASSED|FAILED|PREUNSAT)|timeout/.test(log))
        throw new ToolError(`yosys-smtbmc failed:\n${lastLines(log)}`);
      writeFileSync(join(cwd, "smtbmc.log"), log);
    });
    const trace = join(folder, "trace.vcd");
    return { log: readFileSync(join(folder, "smtbmc.log"), "utf8"), trace: existsSync(trace) ? trace : undefined };
  }
}

function lastStep(log: string): number {
  return Number([...log.matchAll(/(?:Checking \w+|Trying induction) in step (\d+)/g)].at(-1)?.[1] ?? 0);
}

function plainLabel(label: string): string {
  return label.replace(/^top\./, "");
}
