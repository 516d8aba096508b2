import type { Resources, SynthesisTarget } from "../../flow/index.js";
import { paretoFront } from "../pareto.js";
import type { RunResult } from "../run/results.js";
import type { DesignOptions } from "../sweep/study.js";
import { blocksOf, emitCommand } from "./blocks.js";

/** One design, and how it fared on every trace. */
export interface DesignReport {
  readonly label: string;
  readonly options: DesignOptions;
  readonly runs: readonly RunResult[];
  readonly failures: readonly { readonly trace: string; readonly message: string }[];
  /** Present if it was synthesized. */
  readonly cost?: Resources;
  /** The first design's cycles over this one's, as a geometric mean of the traces. `null` if a run failed. */
  readonly speed: number | null;
  /** Bits of cached data and of prefetchers' state. */
  readonly bits: number;
  /** No other design is both faster and cheaper: in LUTs if there is a target, and else in bits. */
  readonly isOnFront: boolean;
  /** The commands that write its Verilog, one for each level. */
  readonly commands: readonly string[];
}

/** What a sweep or a run found. As JSON it is a stored format, of this `version`. */
export interface Report {
  readonly version: 1;
  readonly title: string;
  readonly target?: SynthesisTarget;
  readonly designs: readonly DesignReport[];
}

export type Measured = Pick<DesignReport, "label" | "options" | "runs" | "failures" | "cost">;

export const costOf = (
  { cost, bits }: Pick<DesignReport, "cost" | "bits">,
  target?: SynthesisTarget,
): number | undefined => (target ? cost?.luts : bits);

export function makeReport(title: string, measured: readonly Measured[], target?: SynthesisTarget): Report {
  const most = measured.reduce((count, { runs }) => Math.max(count, runs.length), 1);
  const reference = measured.find(({ runs }) => runs.length === most)?.runs ?? [];
  const designs = measured.map((design) => {
    const blocks = blocksOf(design.options);
    const [{ levels = [], controller = undefined } = {}] = design.runs;
    const logs = reference.map(({ trace, cycles }) =>
      Math.log(cycles / (design.runs.find((run) => run.trace === trace)?.cycles ?? Number.NaN)),
    );
    const speed = Math.exp(logs.reduce((sum, each) => sum + each, 0) / logs.length);
    const bits = [
      ...blocks.map(({ dataBits }) => dataBits),
      ...[...levels, controller].map((level) => level?.prefetcherBits ?? 0),
    ];
    return {
      ...design,
      speed: Number.isFinite(speed) ? speed : null,
      bits: bits.reduce((sum, each) => sum + each),
      commands: blocks.map(emitCommand),
    };
  });
  const ranked = designs.filter((design) => design.speed !== null && costOf(design, target) !== undefined);
  const front = new Set(paretoFront(ranked, (design) => [costOf(design, target) as number, -Number(design.speed)]));
  return { version: 1, title, target, designs: designs.map((design) => ({ ...design, isOnFront: front.has(design) })) };
}

/** A report on results of `runTrace`. `options` are those that all of them were run with. */
export function reportOnRuns(runs: readonly RunResult[], options: DesignOptions = {}): Report {
  const varied = (["memory", "policy", "prefetcher"] as const).filter(
    (name) => name === "prefetcher" || runs.some((run) => run[name] !== runs[0][name]),
  );
  const labelOf = (run: RunResult): string => varied.map((name) => run[name]).join(" ");
  const designs = [...new Set(runs.map(labelOf))].map((label) => {
    const own = runs.filter((run) => labelOf(run) === label);
    const { prefetcher, policy, memory } = own[0];
    return {
      label,
      options: { ...options, prefetcher, ...(options.system ? {} : { policy }), memory },
      runs: own,
      failures: [],
    };
  });
  return makeReport("Trace run", designs);
}
