import { cacheOptions, choice, flag, integer, type Option, resolveOptions } from "../../generators/index.js";
import { InputError, type WarningOptions } from "../../hdl/index.js";
import type { PlugIn } from "../loading/plug-ins.js";
import { parseValue } from "../loading/settings.js";
import type { TraceFormat } from "../traces/format-names.js";
import { each } from "./hardware/stage.js";
import type { TraceSource } from "./trace-source.js";

/** A plug-in as the command takes it (`rpt:entries=64`, `./mine.ts#Mine`), or the plug-in itself (`Rpt()`). */
export type PlugInChoice = string | PlugIn;

/** One plug-in, or alternatives to compare: an array, or a text with commas. */
export type Alternatives = PlugInChoice | readonly PlugInChoice[];

/** Options of one level: an object with any of `Cache`'s, or a text such as `size=256K,prefetcher=bop`. */
export type LevelOptions = string | Readonly<Record<string, unknown>>;

/** What `runTrace` takes. The names and defaults are those of `ferrite run`. */
export interface RunOptions extends WarningOptions {
  /** A trace, or one for each core. */
  readonly trace: TraceSource | readonly TraceSource[];
  readonly format?: TraceFormat;
  /** Bytes in each L1, as a number or a text such as `"16K"`. */
  readonly size?: number | string;
  readonly ways?: number | string;
  /** Bytes in a line. */
  readonly line?: number | string;
  readonly policy?: Alternatives;
  /** L1's prefetcher. The default is `none`. */
  readonly prefetcher?: Alternatives;
  readonly memory?: Alternatives;
  /** Misses and prefetches that each L1 may have in flight. */
  readonly missRegisters?: number | string;
  /** Any other options of L1. */
  readonly l1?: LevelOptions;
  readonly l2?: LevelOptions;
  readonly l3?: LevelOptions;
  /** A `PrefetchBuffer` at the memory controller. */
  readonly controller?: LevelOptions;
  /** A function from a `SystemContext` to a module that stands in for L1. */
  readonly system?: PlugInChoice;
  readonly cores?: number | string;
  readonly protocol?: "msi" | "mesi";
  /** The cores share one address space. */
  readonly sharedMemory?: boolean;
  /** Accesses that each core may have in flight. */
  readonly outstanding?: number | string;
  readonly addressBits?: number | string;
  /** Accesses of each core to play before counting starts. */
  readonly warmup?: number | string;
  /** The most accesses of each core to count. */
  readonly limit?: number | string;
  /** `false` saves the run without prefetchers, and leaves out `speedUp` and `coverage`. */
  readonly baseline?: boolean;
  /** Gather each run's `details`. */
  readonly details?: boolean;
  /** Write the waveform of some cycles, counted from the end of the warm-up, of the last run. */
  readonly vcd?: { readonly file: string; readonly from?: number; readonly cycles?: number };
  /** Hears of doubts about the traces and, unless there is a `warn`, about the hardware. */
  readonly onWarning?: (message: string) => void;
  /** Hears now and then how many accesses have been played. */
  readonly onProgress?: (accesses: number) => void;
}

const most = Number.MAX_SAFE_INTEGER;
const unchecked: Option<unknown> = { default: undefined, summary: "", legal: "", accepts: () => true };

/** The plain options of a run. */
export const runOptions = {
  size: cacheOptions.size,
  ways: cacheOptions.ways,
  line: cacheOptions.lineBytes,
  missRegisters: integer(8, [1, 128], "Misses and prefetches that each L1 may have in flight."),
  cores: integer(1, [1, 8], "Cores, each with its own L1 and trace."),
  protocol: choice("mesi", ["msi", "mesi"], "How the cores' L1s stay coherent."),
  sharedMemory: flag(false, "The cores share one address space."),
  outstanding: integer(1, [1, 64], "Accesses that each core may have in flight."),
  addressBits: integer(64, [16, 64], "Bits of an address, and of a pc."),
  warmup: integer(0, [0, most], "Accesses of each core to play before counting starts."),
  limit: integer(most, [1, most], "The most accesses of each core to count."),
  baseline: flag(true, "Also run without prefetchers, to compare."),
  details: flag(false, "Gather where and why L1 misses."),
};

const others =
  "trace format policy prefetcher memory l1 l2 l3 controller system vcd strict warn onWarning onProgress".split(" ");
const setByL1 = ["size", "ways", "policy", "missRegisters", "l1", "protocol"] as const;

/** Checks a run's options, and fills in the defaults of the plain ones. */
export function resolveRun(given: RunOptions) {
  const typed = Object.entries(given).map(([name, value]) => [
    name,
    name in runOptions && typeof value === "string" ? parseValue(value) : value,
  ]);
  const table = { ...runOptions, ...Object.fromEntries(others.map((name) => [name, unchecked])) };
  const plain = resolveOptions("run", table as typeof runOptions, Object.fromEntries(typed));
  const traces = each(given.trace);
  const cores = given.cores === undefined ? Math.min(traces.length, 8) : plain.cores;
  if (traces.length === 0) throw new InputError("run: name a trace.");
  if (traces.length !== 1 && traces.length !== cores) {
    throw new InputError(`run: there are ${cores} cores and ${traces.length} traces. Give one a core, or one for all.`);
  }
  if (given.l3 !== undefined && given.l2 === undefined) throw new InputError("run: an l3 needs an l2 above it.");
  const clash = setByL1.find((name) => given.system !== undefined && given[name] !== undefined);
  if (clash)
    throw new InputError(`run: a system takes the place of L1, so ${clash} has no effect. Set it in the system.`);
  const isCoherent = cores > 1 || given.protocol !== undefined;
  return { ...(given as Omit<RunOptions, keyof typeof plain>), ...plain, traces, cores, isCoherent };
}

export type RunSettings = ReturnType<typeof resolveRun>;
