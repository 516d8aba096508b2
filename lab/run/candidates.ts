import { InputError } from "../../hdl/index.js";
import { loadPlugIn, loadPolicy, loadPrefetcher, type PlugIn } from "../loading/plug-ins.js";
import { parseSettings, parseValue, type Settings } from "../loading/settings.js";
import { each } from "./hardware/stage.js";
import { memories } from "./memories.js";
import type { Alternatives, LevelOptions, PlugInChoice, RunSettings } from "./options.js";

/** One machine to run, with its plug-ins loaded. */
export interface Candidate {
  readonly labels: { readonly prefetcher: string; readonly policy: string; readonly memory: string };
  /** The options that were given for each level that is present. */
  readonly levels: { readonly l1: Settings } & Readonly<Partial<Record<"l2" | "l3" | "controller", Settings>>>;
  readonly memory: PlugIn;
  readonly system?: PlugIn;
  /** The same machine with no prefetcher anywhere, which may be this one. */
  baseline?: Candidate;
}

/** Instructions of x86 start at any byte. */
const loadTracePrefetcher = (text: string) => loadPrefetcher(text, { pcShift: 0 });

/** Every combination of the alternatives, with the prefetcher changing fastest. */
export async function listCandidates(run: RunSettings): Promise<Candidate[]> {
  const policies = await loadAlternatives(run.policy ?? "lru", loadPolicy);
  const prefetchers = await loadAlternatives(run.prefetcher ?? "none", loadTracePrefetcher);
  const mainMemories = await loadAlternatives(run.memory ?? "fixed", (text) => loadPlugIn("memory", text, memories));
  const system = typeof run.system === "string" ? await loadPlugIn("system", run.system, []) : run.system;
  const given: Record<string, Settings> = {};
  for (const name of ["l1", "l2", "l3", "controller"] as const) {
    if (run[name] !== undefined) given[name] = await loadLevel(name, run[name]);
  }
  const misplaced = Object.keys(given.l1 ?? {}).find((name) => ownFlags.includes(name));
  if (misplaced) throw new InputError(`l1: ${misplaced} is an option of the run itself. Give it on its own.`);
  const prefetchesBelow = Object.values(given).some((level) => level.prefetcher !== undefined);

  return mainMemories.flatMap((memory) =>
    policies.flatMap((policy) => {
      const candidate = (label: string, prefetcher: PlugIn | undefined, levels: typeof given): Candidate => ({
        labels: { prefetcher: label, policy: policy.label, memory: memory.label },
        levels: { ...levels, l1: { ...levels.l1, policy: policy.plugIn, prefetcher } },
        memory: memory.plugIn as PlugIn,
        system,
      });
      const listed = prefetchers.map(({ label, plugIn }) => candidate(label, plugIn, given));
      const { controller: _, ...caches } = given;
      const plain = Object.entries(caches).map(([name, level]) => [name, { ...level, prefetcher: undefined }]);
      const baseline =
        listed.find(({ levels }) => !levels.l1.prefetcher && !prefetchesBelow && !given.controller) ??
        candidate("none", undefined, Object.fromEntries(plain));
      if (run.baseline) for (const one of listed) one.baseline = baseline;
      return listed;
    }),
  );
}

const ownFlags: readonly string[] = ["size", "ways", "lineBytes", "policy", "prefetcher", "missRegisters"];

async function loadAlternatives(given: Alternatives, load: (text: string) => Promise<PlugIn | undefined>) {
  const choices = each(given).flatMap((one): PlugInChoice[] =>
    typeof one === "string" ? one.split(",").map((text) => text.trim()) : [one],
  );
  if (choices.length === 0) throw new InputError("run: a list of alternatives is empty. Leave it out, or name one.");
  const loaded = [];
  for (const [index, choice] of [...new Set(choices)].entries()) {
    const isText = typeof choice === "string";
    loaded.push({
      label: isText ? choice : choice.name || `custom${index}`,
      plugIn: isText ? await load(choice) : choice,
    });
  }
  return loaded;
}

async function loadLevel(name: string, given: LevelOptions): Promise<Settings> {
  const items = typeof given === "string" ? given.split(",").filter((item) => item.trim() !== "") : [];
  const { line, ...settings } = typeof given === "string" ? parseSettings(items, name) : { ...given };
  if (line !== undefined) settings.lineBytes = line;
  if (name === "controller") settings.prefetcher ??= "multi-stride";
  for (const [option, value] of Object.entries(settings)) {
    if (typeof value !== "string") continue;
    if (option === "prefetcher") settings.prefetcher = await loadTracePrefetcher(value);
    else settings[option] = option === "policy" ? await loadPolicy(value) : parseValue(value);
  }
  return settings;
}
