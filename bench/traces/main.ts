/** `npm run bench:traces [-- TRACE...]`: whole commands, as installed, each beside what it is held against. */
import { match } from "node:assert/strict";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { bundledTraces } from "ferrite-hdl/lab";
import ts from "typescript";
import { run } from "../programs.js";
import { median, requireEqual } from "../race.js";
import { compareMemory } from "./memory.js";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const [command, folder] = [here("../../dist/cli/main.js"), here("../../out/bench/traces")];
const traces =
  process.argv.length > 2
    ? process.argv.slice(2).map((trace) => resolve(process.env.INIT_CWD ?? "", trace))
    : bundledTraces();

const node = process.execPath;

/** Runs each command in turn, and prints the ratio of the median times. */
function compare(name: string, rounds: number, first: () => string[], second: () => string[]): string[] {
  const [seconds, printed]: [number[][], string[]] = [[[], []], []];
  for (let round = 0; round < rounds; round++) {
    for (const [index, prepare] of [first, second].entries()) {
      const [program, ...words] = prepare();
      const start = performance.now();
      printed[index] = run(program, words);
      seconds[index].push((performance.now() - start) / 1000);
    }
  }
  const [above, below] = seconds.map(median);
  console.log(`${name.padEnd(56)}${above.toFixed(2)} s / ${below.toFixed(2)} s = ${(above / below).toFixed(2)}`);
  return printed;
}

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
// The model is compiled ahead, as the command is, so that neither pays for a loader.
const model = ts.transpile(readFileSync(here("software-model.ts"), "utf8"), {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.ESNext,
});
writeFileSync(`${folder}/model.js`, model);

compare(
  "ferrite --help, against node -e 0",
  15,
  () => [node, command, "--help"],
  () => [node, "-e", "0"],
);
for (const trace of traces) {
  const printed = compare(
    `run ${basename(trace)}, against a software model`,
    5,
    () => [node, command, "run", trace, "--prefetcher", "none", "--json"],
    () => [node, `${folder}/model.js`, trace],
  );
  const [{ runs }, { misses, writebacks }] = printed.map((text) => JSON.parse(text));
  const [l1] = runs[0].levels;
  requireEqual(l1.readMisses + l1.writeMisses + l1.writebacks, misses + writebacks, "the model");
}

compareMemory(command, folder);

const study = {
  traces: bundledTraces(),
  axes: { size: ["4K", "8K", "16K", "32K"], prefetcher: ["none", "next-line", "rpt"] },
};
writeFileSync(`${folder}/study.json`, JSON.stringify(study));
const sweep = (jobs: number) => (): string[] => {
  rmSync(`${folder}/sweep`, { recursive: true, force: true });
  // One job alone would still compile and decode on the second core, so the cores themselves are limited.
  return [
    "taskset",
    "--cpu-list",
    `0-${jobs - 1}`,
    node,
    command,
    "sweep",
    `${folder}/study.json`,
    "--out",
    `${folder}/sweep`,
    "--jobs",
    `${jobs}`,
  ];
};
const [alone, paired] = compare("a sweep on one core, against two", 1, sweep(1), sweep(2));
for (const printed of [alone, paired]) match(printed, /Ran 24 points/);
