import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { formatCachesim, runCachesim } from "../../lab/index.js";
import { needs, sharedPath } from "../support/requirements.js";

const folder = (...parts) => sharedPath("data", "cachesim", ...parts);

needs("shared")("all 54 reference outputs come out byte for byte", async () => {
  const rows = readFileSync(folder("flags.csv"), "utf8")
    .split("\n")
    .filter((row) => row.startsWith("short_outs"));
  expect(rows).toHaveLength(54);
  for (const [output, trace, flags] of rows.map((row) => row.split(","))) {
    const value = (letter) => flags.match(new RegExp(`-${letter} (\\w+)`))?.[1];
    const number = (letter) => value(letter) && Number(value(letter));
    const prefetcher = ["none", "plus-one", "strided"][number("P")];
    const options = {
      hasL2: !flags.includes("-D"),
      c1: number("c"),
      s1: number("s"),
      prefetcher,
      insertion: value("I"),
      policy: value("r"),
    };
    expect(`${formatCachesim(await runCachesim(folder(trace), options))}\n`, output).toBe(
      readFileSync(folder(output), "utf8"),
    );
  }
});
