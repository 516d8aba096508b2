import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  type CachesimResult,
  checkPrefetcher,
  defineStudy,
  formatCachesim,
  formatReport,
  loadDesign,
  parseSettings,
  parseValue,
  type Report,
  type RunOptions,
  type RunResult,
  readTrace,
  recordKinds,
  recordLayout,
  reportOnRuns,
  runCachesim,
  runSweep,
  runTrace,
  shortTraceNames,
  type TraceAccess,
  type TraceSource,
} from "ferrite-hdl/lab";
import { Buddy, Mru } from "./library.js";

function* accesses(): Generator<TraceAccess> {
  for (let index = 0; index < 600; index++) {
    yield { address: 0x1000 + ((index * 24) % 4096), pc: 0x400n, isWrite: index % 5 === 0, size: 4, instructions: 3 };
  }
}

const walk: TraceSource = { name: "walk", accesses };

function writeWalk(folder: string): string {
  const path = join(folder, "walk.lackey");
  const lines = [...accesses()].map(({ address, isWrite }) => ` ${isWrite ? "S" : "L"} ${address.toString(16)},4\n`);
  writeFileSync(path, lines.join(""));
  return path;
}

function summary({ prefetcher, policy, cycles, instructions, memoryReads, levels: [first] }: RunResult) {
  const { reads, writes, readMisses, writeMisses, writebacks, prefetchesUseful, missRate } = first;
  return {
    prefetcher,
    policy,
    cycles,
    instructions,
    memoryReads,
    reads,
    writes,
    readMisses,
    writeMisses,
    writebacks,
    prefetchesUseful,
    missRate,
  };
}

export async function runs() {
  const options: RunOptions = { trace: walk, size: "1K", ways: 2, policy: Mru(), details: true, baseline: false };
  const results: RunResult[] = await runTrace({ ...options, prefetcher: ["none", Buddy({ depth: 2 })] });
  const report: Report = reportOnRuns(results, { size: "1K", ways: 2 });
  return {
    runs: results.map(summary),
    missKinds: results[0].details?.missKinds,
    speeds: report.designs.map(({ speed }) => speed),
    version: JSON.parse(await formatReport(report, "json")).version,
  };
}

export async function course() {
  const result: CachesimResult = await runCachesim(walk, { c1: 10, s1: 1, prefetcher: "plus-one" });
  const { reads, writes, l1Misses, l2ReadMisses, l2Prefetches, l1AccessTime } = result;
  return {
    reads,
    writes,
    l1Misses,
    l2ReadMisses,
    l2Prefetches,
    l1AccessTime,
    text: formatCachesim(result).split("\n"),
  };
}

export async function reading(folder: string) {
  let stores = 0;
  let lastAddress = 0;
  for await (const words of readTrace(writeWalk(folder), { format: "lackey" })) {
    for (let at = 0; at < words.length; at += recordLayout.words) {
      if (words[at + recordLayout.kind] === recordKinds.store) stores++;
      lastAddress = words[at + recordLayout.addressLow];
    }
  }
  return {
    stores,
    lastAddress,
    values: ["4K", "true", "lru"].map((text) => parseValue(text)),
    settings: { ...parseSettings(["depth=2", "storage=ram"], "--param") },
    design: (await loadDesign("fifo", ["depth=2"])).name,
    shortName: shortTraceNames(["a/x.lackey", "a/y.lackey"])("a/x.lackey"),
  };
}

export async function sweep(folder: string) {
  checkPrefetcher(Buddy(), { seed: 2 });
  const study = defineStudy({
    traces: [writeWalk(folder)],
    options: { size: "1K" },
    axes: { ways: [1, 2, 4] },
    exclude: [{ ways: 4 }],
  });
  let points = 0;
  const { designs } = await runSweep(study, {
    jobs: 1,
    store: join(folder, "results"),
    onProgress: ({ total }) => {
      points = total;
    },
  });
  return {
    points,
    designs: designs.map(({ options, bits, runs }) => ({ ways: options.ways, bits, ...summary(runs[0]) })),
  };
}
