import { equal, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { run } from "../programs.js";

const [shortMillions, longMillions] = [2, 20];
/** Keeping 4 bytes for each access would pass this. */
const mostRatio = 1.4;

/** Prints the peak memory of `ferrite run --report` on a long loop that fits in L1, against that on a short one. */
export function compareMemory(command: string, folder: string): void {
  const words = Array.from({ length: 1000 }, (_, index) => `${index % 4 ? "R" : "W"} 0x${(8 * index).toString(16)}\n`);
  const million = gzipSync(words.join("").repeat(1000));
  const probe = `import { writeFileSync } from "node:fs";
    process.on("exit", () => writeFileSync(new URL("peak", import.meta.url), String(process.resourceUsage().maxRSS)));`;
  writeFileSync(`${folder}/probe.mjs`, probe);

  const [short, long] = [shortMillions, longMillions].map((millions) => {
    const trace = `${folder}/loop.gz`;
    writeFileSync(trace, Buffer.concat(Array(millions).fill(million)));
    const flags = ["--report", `${folder}/loop.html`, "--json"];
    const printed = run(process.execPath, ["--import", `${folder}/probe.mjs`, command, "run", trace, ...flags]);
    const [{ reads, writes }] = JSON.parse(printed).runs[0].levels;
    equal(reads + writes, millions * 1e6);
    return Number(readFileSync(`${folder}/peak`, "utf8")) / 1024;
  });
  const name = `memory of a report: ${longMillions}M accesses, against ${shortMillions}M`;
  console.log(`${name.padEnd(56)}${long.toFixed(0)} MiB / ${short.toFixed(0)} MiB = ${(long / short).toFixed(2)}`);
  ok(long / short < mostRatio, "Memory grows with the trace.");
}
