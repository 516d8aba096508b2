import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { runTrace } from "../../lab/index.js";
import { needs, sharedPath } from "../support/requirements.js";

needs("shared").each(["gzip", "sort", "bfs", "pagerank", "hashjoin"])("%s gives the expected counts", async (name) => {
  const trace = sharedPath("data/traces", `${name}.lackey.xz`);
  const rows = readFileSync(sharedPath("data/traces/expected.csv"), "utf8")
    .split("\n")
    .filter((row) => row.startsWith(`${name},`))
    .map((row) => row.split(",").slice(1).map(Number));
  expect(rows).toHaveLength(3);
  for (const [size, ways, line, reads, writes, readMisses, writeMisses, writebacks] of rows) {
    const [{ levels }] = await runTrace({ trace, size, ways, line, memory: "fixed:latency=1" });
    expect(levels[0]).toMatchObject({ reads, writes, readMisses, writeMisses, writebacks });
  }
});
