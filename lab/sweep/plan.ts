import { statSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import type { SynthesisTarget } from "../../flow/index.js";
import { InputError } from "../../hdl/index.js";
import { parseValue } from "../loading/settings.js";
import { type Block, blocksOf } from "../report/blocks.js";
import { listCandidates } from "../run/candidates.js";
import { resolveRun } from "../run/options.js";
import { buildSystem } from "../run/system.js";
import { hashOf, hashOfFile, hashOfSource } from "./fingerprints.js";
import type { DesignOptions, Study } from "./study.js";

/** One piece of work, whose result is stored under `key`. */
export type Task = { readonly key: string } & (
  | { readonly trace: string; readonly options: DesignOptions }
  | { readonly block: Block; readonly target: SynthesisTarget }
);

export interface PlannedDesign {
  /** Its values on the axes. */
  readonly label: string;
  readonly options: DesignOptions;
  readonly runs: readonly { readonly trace: string; readonly task: Task; readonly baseline: Task }[];
  readonly costs: readonly Task[];
}

/** Raise this when a correction changes what a run counts, so that stored results are worked out again. */
const revision = 1;
const mostPoints = 100_000;
const sourceFile = /(?<=^|=)[^=,:#]+\.[cm]?[jt]s(?=[#:,]|$)/g;

const canonical = (value: unknown): string => String(typeof value === "string" ? parseValue(value) : value);

function combinations({ axes, exclude = [], options, traces }: Study): DesignOptions[] {
  const twice = Object.keys(axes).find((name) => name in (options ?? {}));
  if (twice) throw new InputError(`${twice} is both an option and an axis. Keep one.`);
  const count = Object.values(axes).reduce((product, values) => product * values.length, traces.length);
  if (count > mostPoints)
    throw new InputError(`there are ${count} points, and the limit is ${mostPoints}. Split the study.`);
  const all = Object.entries(axes).reduce<Record<string, unknown>[]>(
    (designs, [name, values]) =>
      designs.flatMap((design) => [...new Set<unknown>(values)].map((value) => ({ ...design, [name]: value }))),
    [{}],
  );
  const kept = all.filter(
    (design) =>
      !exclude.some((rule) =>
        Object.entries(rule).every(([name, value]) => canonical({ ...options, ...design }[name]) === canonical(value)),
      ),
  );
  if (kept.length === 0) throw new InputError("exclude leaves no design.");
  return kept;
}

function mapTexts(options: DesignOptions, change: (text: string) => string): DesignOptions {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [name, typeof value === "string" ? change(value) : value]),
  );
}

/** The same machine with no prefetcher anywhere. */
function withoutPrefetchers({ prefetcher: _, controller: __, ...rest }: DesignOptions): DesignOptions {
  return mapTexts(rest, (text) =>
    text
      .split(",")
      .filter((item) => !/^\s*prefetcher\s*=/.test(item))
      .join(","),
  );
}

async function checkDesign(label: string, options: DesignOptions): Promise<void> {
  try {
    const run = resolveRun({ ...options, trace: "-" });
    const candidates = await listCandidates(run);
    if (candidates.length > 1) throw new InputError("a value lists alternatives. Make them an axis.");
    buildSystem(run, candidates[0]);
  } catch (error) {
    // A fault in a user's own hardware fails its points, and leaves the rest to run.
    if (error instanceof InputError)
      throw new InputError(`the design ${label}: ${error.message} To leave it out, use exclude.`);
  }
}

/** Lists a study's designs and their tasks. It refuses a missing trace or an illegal design before anything runs. */
export async function planStudy(study: Study, folder: string): Promise<PlannedDesign[]> {
  const near = (path: string): string => (isAbsolute(path) ? path : relative(".", join(folder, path)));
  const hashes = new Map<string, string>();
  for (const trace of study.traces.map(near)) {
    if (!statSync(trace, { throwIfNoEntry: false })?.isFile())
      throw new InputError(`the trace ${trace} is not a file.`);
    hashes.set(trace, await hashOfFile(trace));
  }
  const sources = new Map<string, string>();
  const byContent = (text: string): string =>
    text.replace(
      sourceFile,
      (file) => sources.get(file) ?? (sources.set(file, hashOfSource(file)).get(file) as string),
    );
  const runTask = (trace: string, options: DesignOptions): Task => {
    const settings = Object.entries(mapTexts(options, byContent)).map(([name, value]) => `${name}=${canonical(value)}`);
    return {
      key: hashOf([revision, hashes.get(trace), settings.filter((each) => each !== "prefetcher=none").sort()]),
      trace,
      options,
    };
  };

  const designs: PlannedDesign[] = [];
  for (const chosen of combinations(study)) {
    const label =
      Object.entries(chosen)
        .map(([name, value]) => `${name}=${value}`)
        .join(" ") || "defaults";
    const options = mapTexts({ ...study.options, ...chosen }, (text) => text.replace(sourceFile, near));
    await checkDesign(label, options);
    const { target } = study;
    designs.push({
      label,
      options,
      runs: [...hashes.keys()].map((trace) => ({
        trace,
        task: runTask(trace, options),
        baseline: runTask(trace, withoutPrefetchers(options)),
      })),
      costs: target
        ? blocksOf(options).map((block) => ({
            key: hashOf([revision, target, [block.design, ...block.parameters].map(byContent)]),
            block,
            target,
          }))
        : [],
    });
  }
  return designs;
}
