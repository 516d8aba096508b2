import {
  Cache,
  CoherentCaches,
  levelBelow,
  PrefetchBuffer,
  type Prefetcher,
  type PrefetcherPorts,
} from "../../generators/index.js";
import { InputError, indexBits, type Module } from "../../hdl/index.js";
import type { Settings } from "../loading/settings.js";
import type { Candidate } from "./candidates.js";
import { countOf, shapeOf } from "./hardware/stage.js";
import { type MemoryContext, measureIdleLatency } from "./memories.js";
import type { RunSettings } from "./options.js";

/** What a user's own system is told. These are all options of `Cache` and of `CoherentCaches`. */
export interface SystemContext {
  readonly addressBits: number;
  readonly pcBits: number;
  readonly lineBytes: number;
  readonly cores: number;
  readonly idBits: number;
  readonly blocking: boolean;
  /** The one under test. It is absent for `none`. */
  readonly prefetcher?: Prefetcher;
}

/** One module in the chain from the CPUs to the memory. */
export interface Stage {
  readonly name: string;
  readonly module: Module;
  readonly prefetcher?: Module<PrefetcherPorts>;
  readonly latency: number;
}

/** All that stands below the CPUs. */
export interface System {
  readonly stages: readonly Stage[];
  readonly memory: Module;
  /** Bytes in a line of the memory. */
  readonly lineBytes: number;
  /** What a miss of this stage waits when nothing else is going on. */
  idleLatency(stage: number): number;
}

/** A miss spends this long in a cache, besides its hit latency. */
const missOverhead = 4;

/** The defaults of the levels that all cores share. */
export function sharedLevels(cores: number): Record<"l2" | "l3", Settings> {
  const [share, missRegisters] = [2 ** indexBits(cores), Math.min(16 * cores, 64)];
  return {
    l2: { size: share * 2 ** 18, ways: 8, latency: 15, missRegisters },
    l3: { size: share * 2 ** 20, ways: 16, latency: 50, missRegisters },
  };
}

export function buildSystem(run: RunSettings, { levels, memory: createMemory, system }: Candidate): System {
  const { addressBits, cores, outstanding } = run;
  const stages: Stage[] = [];
  let lineBytes = run.line;
  const add = (name: string, create: (options: Settings) => unknown, options: Settings): void => {
    const made: { prefetcher?: Module<PrefetcherPorts> } = {};
    const plugIn = options.prefetcher as Prefetcher | undefined;
    const prefetcher: Prefetcher | undefined =
      plugIn && ((context) => Object.assign(made, { prefetcher: requirePrefetcher(plugIn(context)) }).prefetcher);
    const module = explained(name, () => create({ ...options, prefetcher })) as Module;
    shapeOf(module, "cpu", "input");
    stages.push({ name, module, latency: Number(options.latency ?? 0), ...made });
    lineBytes = Number(options.lineBytes);
  };
  const shapeBelow = () => shapeOf(stages[stages.length - 1].module, "memory", "output");
  const lastCache = levels.l3 ? "l3" : levels.l2 ? "l2" : "l1";
  const addCache = (name: "l1" | "l2" | "l3", defaults: Settings): void => {
    const options = { storeData: false, lineBytes, ...defaults, ...levels[name] };
    const whole = { beatBits: 8 * Number(options.lineBytes), ...options };
    add(name, Cache, whole);
    if (name !== lastCache || !(stages[0].prefetcher && "fresh" in stages[0].prefetcher.ports)) return;
    stages.pop();
    add(name, Cache, { zeroFill: true, ...whole });
  };

  const prefetches = Object.values(levels).some((level) => level.prefetcher !== undefined);
  const cpu = {
    addressBits,
    pcBits: prefetches || system ? addressBits : 0,
    lineBytes,
    cores,
    idBits: indexBits(outstanding),
    blocking: outstanding === 1,
  };
  const l1 = { ...cpu, size: run.size, ways: run.ways, missRegisters: run.missRegisters };
  if (system) add("system", system as (options: Settings) => unknown, { ...cpu, prefetcher: levels.l1.prefetcher });
  else if (run.isCoherent) add("l1", CoherentCaches, { storeData: false, protocol: run.protocol, ...l1, ...levels.l1 });
  else addCache("l1", l1);
  checkTop(run, stages[0].module);

  for (const name of ["l2", "l3"] as const) {
    if (levels[name]) addCache(name, { ...levelBelow(shapeBelow()), ...sharedLevels(cores)[name] });
  }
  if (levels.controller) {
    const { pcBits, idBits } = shapeBelow();
    add("controller", PrefetchBuffer, { addressBits, pcBits, idBits, cores, lineBytes, ...levels.controller });
  }

  const shape = shapeBelow();
  const context: MemoryContext = { ...shape, lineBytes: Math.max(lineBytes, (shape.beats * shape.dataBits) / 8) };
  const memory = createMemory(context as never) as Module;
  shapeOf(memory, "port", "input");
  const idleLatency = (stage: number): number =>
    stages.slice(stage + 1).reduce((sum, { latency }) => sum + latency + missOverhead, measureIdleLatency(memory));
  return { stages, memory, lineBytes: context.lineBytes, idleLatency };
}

/** Says which level a refusal is about. */
function explained<T>(level: string, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${level}: ${error.message.replace(/^(Cache|CoherentCaches|PrefetchBuffer): /, "")}`);
  }
}

function requirePrefetcher(module: Module<PrefetcherPorts>): Module<PrefetcherPorts> {
  if (["access", "fill", "prefetch"].every((port) => module?.ports && port in module.ports)) return module;
  throw new InputError("the prefetcher must return a module with the ports of its context: access, fill and prefetch.");
}

function checkTop({ cores, outstanding }: RunSettings, top: Module): void {
  const ports = countOf(top, "cpu");
  if (ports !== cores) throw new InputError(`${top.name} has cpu ports for ${ports}, but the run has ${cores} cores.`);
  const { idBits } = shapeOf(top, "cpu", "input");
  if (2 ** idBits < outstanding) {
    throw new InputError(`${top.name} has ids of ${idBits} bits, too few for ${outstanding} outstanding accesses.`);
  }
}
