/** What each baseline is known for, and what creating lines saves. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runTrace } from "ferrite-hdl/lab";
import { seededRandom } from "ferrite-hdl/sim";
import { type Experiment, gain, hitRatio, loadsOf, percent } from "./experiment.js";

export const baselines: Experiment = async () => {
  const random = seededRandom(1);
  const indexes = Array.from({ length: 12_000 }, (_, index) => index);
  // Longer than the cache, and short enough that few of its lines share a place in the GHB's direct-mapped index.
  const chain = Array.from({ length: 128 }, () => random.below(2 ** 20));
  const patterns = {
    "repeated chase": indexes.map((index) => chain[index % chain.length]),
    random: indexes.map(() => random.below(2 ** 24)),
    "stride 3": indexes.map((index) => 3 * index),
    "steps 1, 2, 5": indexes.map((index) => 8 * Math.floor(index / 3) + [0, 1, 3][index % 3]),
    reordered: indexes.map((index) => index + random.below(4)),
  };
  const prefetchers = ["ghb:mode=G/AC", "ghb", "bop", "spp", "ampm", "sandbox", "berti"];
  const runs = [];
  for (const lines of Object.values(patterns))
    runs.push(await runTrace({ trace: loadsOf(lines, 150), prefetcher: prefetchers, size: "4K", baseline: false }));
  const [chase, scattered, , , reordered] = runs;
  return {
    table: [
      ["hits", ...prefetchers],
      ...runs.map((row, index) => [Object.keys(patterns)[index], ...row.map((run) => percent(hitRatio(run), 0))]),
    ],
    claims: {
      "G/AC covers a repeated chase, and nothing fresh": hitRatio(chase[0]) > 0.5 && hitRatio(scattered[0]) < 0.01,
      "Best-Offset turns off on random lines": scattered[2].levels[0].prefetchesIssued < indexes.length / 3,
      "AMPM tolerates reordering": hitRatio(reordered[4]) > 0.85,
    },
  };
};

export const allocation: Experiment = async () => {
  const objects = Array.from({ length: 1000 }, (_, object) => {
    const at = (offset: number): string => (0x100000 + 256 * object + offset).toString(16);
    const stores = Array.from({ length: 32 }, (_, word) => `I  500,4\n S ${at(8 * word)},8\n`);
    return ` A ${at(0)},256\n${"I  400,4\n".repeat(9)}${stores.join("")}`;
  });
  const folder = mkdtempSync(join(tmpdir(), "ferrite-"));
  try {
    writeFileSync(join(folder, "heap.lackey"), objects.join(""));
    const runs = await runTrace({
      trace: join(folder, "heap.lackey"),
      prefetcher: "none,allocation:mode=prefetch,allocation",
    });
    const rows = runs.map((run) => [
      run.prefetcher,
      gain(run),
      String(run.memoryReads),
      percent(run.levels[0].lateness),
    ]);
    return {
      table: [["256-byte objects", "gain", "memory reads", "late"], ...rows],
      claims: {
        "prefetching an object is late": Number(runs[1].levels[0].lateness) > 0.2,
        "creating its lines reads nothing": runs[2].memoryReads === 0,
      },
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
};
