import { locate, type SourceLocation } from "../../hdl/backend.js";
import { InputError, type Module } from "../../hdl/index.js";
import { checkOptions } from "../../sim/options.js";
import { clockInputs, type ExportedDesign, exportDesign } from "../export-design.js";
import { requireWhole } from "../settings.js";
import { requireTool } from "../tools.js";
import { type Counterexample, markedAsOurs, readStimulus, replay } from "./counterexample.js";
import { type Harness, proofHarness } from "./harness.js";
import { type Search, Solver, type Witness } from "./solver.js";

/** The options of `prove`. */
export interface ProveOptions {
  /** How many cycles from reset to search for failures and cover points. The default is 20. */
  readonly depth?: number;
  /** The longest that any one run of a solver may take. The default is 60. */
  readonly seconds?: number;
  /** `false` only searches to `depth`, so the best result is `"bounded"`. */
  readonly induction?: boolean;
}

/** A `cover` of the design. */
export interface CoverResult {
  readonly message: string;
  readonly location?: SourceLocation;
  /** The earliest cycle in which it can hold. Absent if the search did not reach it. */
  readonly cycle?: number;
}

/** What became of a design's assertions. */
export type Verdict =
  | {
      /** They hold in every cycle. */
      readonly status: "proved";
      /** Whether they were inductive as written, or with an invariant that the solver found. */
      readonly method: "k-induction" | "invariant";
    }
  | {
      /** They hold for `cycles` after reset. Nothing is known of later ones. */
      readonly status: "bounded";
      readonly cycles: number;
    }
  | { readonly status: "failed"; readonly counterexample: Counterexample };

/** What `prove` found. Cover points are not searched for once an assertion fails. */
export type ProofResult = Verdict & {
  readonly top: string;
  readonly assertions: number;
  readonly assumptions: number;
  readonly covers: readonly CoverResult[];
};

/** Induction seldom closes later than this, and each further step costs more than finding an invariant does. */
const longestInduction = 6;
/** Yosys registers a clocked check, so the solver sees it one step late. */
const checkDelay = 1;

/** Checks a design's `assert`s for all inputs that keep its `assume`s, and looks for a way to each `cover`. */
export function prove(module: Module, options: ProveOptions = {}): ProofResult {
  checkOptions("prove", options, ["depth", "seconds", "induction"]);
  const { depth = 20, seconds = 60, induction = true } = options;
  requireWhole("The depth", depth, 1, 100_000);
  requireWhole("The time in seconds", seconds, 1, 1_000_000);
  const design = exportDesign(module);
  const checksOf = (kind: string) => describeChecks(design).filter((check) => check.kind === kind);
  const counts = {
    top: design.verilog.top,
    assertions: checksOf("assert").length,
    assumptions: checksOf("assume").length,
  };
  if (counts.assertions + checksOf("cover").length === 0) {
    throw new InputError(`${module.name} has no assert() or cover(), so there is nothing to prove.`);
  }
  for (const tool of ["yosys", "yosys-smtbmc", "z3"]) requireTool(tool);

  const attempt = (freeClocks: boolean): ProofResult => {
    const harness = proofHarness(design, freeClocks);
    const solver = new Solver(design, harness, seconds);
    // A free clock takes two steps to rise and fall.
    const stride = freeClocks ? 2 : 1;
    const steps = harness.resetSteps + stride * depth + checkDelay;
    const cycleOf = (step: number): number =>
      Math.max(0, Math.floor((step - harness.resetSteps - checkDelay) / stride));
    let outcome = decide(solver, steps, induction && counts.assertions > 0, counts.assumptions > 0);
    const failed = (counterexample: Counterexample): ProofResult => ({
      ...counts,
      status: "failed",
      counterexample,
      covers: [],
    });
    if (typeof outcome === "object" && "stimulus" in outcome) {
      const repeated = replay(module, harness, outcome.stimulus);
      if (repeated) return failed(repeated);
      outcome = outcome.confirm();
    }
    if (typeof outcome === "object" && "trace" in outcome) return failed(explain(module, design, harness, outcome));
    const reached = checksOf("cover").length > 0 ? solver.covers(steps) : undefined;
    const covers = checksOf("cover").map(({ label, message, location }) => {
      const step = reached?.get(label);
      return { message, location, cycle: step === undefined ? undefined : cycleOf(step) };
    });
    if (typeof outcome === "string") return { ...counts, status: "proved", method: outcome, covers };
    return { ...counts, status: "bounded", cycles: cycleOf(outcome.steps), covers };
  };

  // A failure with the clocks in step is one that the simulator can repeat, so that is looked for first.
  const inStep = attempt(false);
  return clockInputs(design).length > 1 && inStep.status !== "failed" ? attempt(true) : inStep;
}

function decide(
  solver: Solver,
  steps: number,
  induction: boolean,
  assumes: boolean,
): Search | Witness | "k-induction" | "invariant" {
  if (!induction) return solver.search(steps);
  const length = solver.induction(longestInduction);
  if (length !== undefined) {
    // The step case leaves out the initial state, so the base case takes one step more.
    const wanted = Math.max(length + 2, assumes ? steps : 0);
    const base = solver.search(wanted);
    return "steps" in base && base.steps >= length + 2 ? "k-induction" : base;
  }
  const invariant = solver.invariant();
  if (invariant !== "found" && "stimulus" in invariant) return invariant;
  const cleared = invariant === "found" ? Number.POSITIVE_INFINITY : invariant.steps;
  // Where ABC has done the work, a short search only shows that the assumptions can be kept.
  const search = solver.search(cleared < steps ? steps : Math.min(steps, longestInduction));
  if ("trace" in search) return search;
  return invariant === "found" ? "invariant" : { steps: Math.max(cleared, search.steps) };
}

function describeChecks({ netlist: { flat }, verilog }: ExportedDesign) {
  return flat.checks.flatMap(({ kind, message, origin }, index) => {
    const label = verilog.checks[index]?.label;
    const text = message.filter((part) => typeof part === "string").join("");
    return label === undefined ? [] : [{ kind, label, message: text, location: locate(origin) }];
  });
}

function explain(
  module: Module,
  design: ExportedDesign,
  harness: Harness,
  failure: { label: string; trace: string },
): Counterexample {
  const { message = failure.label, location } =
    describeChecks(design).find(({ label }) => label === failure.label) ?? {};
  return (
    replay(module, harness, readStimulus(failure.trace)) ?? { message, location, vcd: markedAsOurs(failure.trace) }
  );
}
