/** `npm run published [-- NAME...]`: each source's finding, repeated on the RTL. docs/published-results.md discusses them. */
import Table from "cli-table3";
import { loadAware, memoryModels, multiStride } from "./bandwidth.js";
import type { Experiment } from "./experiment.js";
import { hmm, ladder, regression } from "./off-chip.js";
import { allocation, baselines } from "./signatures.js";
import { openEnded, rptLab } from "./stride-lab.js";

const experiments: Readonly<Record<string, Experiment>> = {
  "memory-models": memoryModels,
  "load-aware": loadAware,
  "multi-stride": multiStride,
  rpt: rptLab,
  perceptron: openEnded,
  ladder,
  hmm,
  regression,
  allocation,
  baselines,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(experiments);
if (!names.every((name) => Object.hasOwn(experiments, name))) {
  console.error(`Name any of ${Object.keys(experiments).join(", ")}.`);
  process.exit(2);
}
for (const name of names) {
  const {
    table: [head, ...rows],
    claims,
  } = await experiments[name]();
  const table = new Table({ head: [...head], style: { head: [], border: [], compact: true } });
  table.push(...rows.map((row) => [...row]));
  console.log(`\n${name}\n${table}`);
  for (const [claim, holds] of Object.entries(claims)) console.log(`${holds ? "holds" : "FAILS"}: ${claim}`);
  if (Object.values(claims).includes(false)) process.exitCode = 1;
}
