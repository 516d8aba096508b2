/** `npm run fuzz`: random circuits on every back end. docs/verilog.md describes it. */
import { parseArgs } from "node:util";
import { verilogOf } from "./bench.js";
import { sizeOf, type Trial } from "./circuit.js";
import { backEnds, faultsOf } from "./compare.js";
import { generate } from "./generate.js";
import { describeTrial, shrink } from "./shrink.js";

process.env.FERRITE_VERIFY = "1";

const nodesInBatch = 10_000;

const { values: flags } = parseArgs({
  options: {
    seed: { type: "string", default: "0" },
    count: { type: "string", default: "10000" },
    seconds: { type: "string", default: "Infinity" },
    on: { type: "string", default: Object.keys(backEnds).join() },
    "keep-going": { type: "boolean", default: false },
  },
});
const [first, count, seconds] = [flags.seed, flags.count, flags.seconds].map(Number);
const names = flags.on.split(",");
if (![first, count].every(Number.isSafeInteger) || !(seconds > 0) || !names.every((name) => name in backEnds)) {
  console.error(
    `Usage: npm run fuzz -- [--seed N] [--count N] [--seconds N] [--on ${Object.keys(backEnds)}] [--keep-going]`,
  );
  process.exit(2);
}

function explain(trial: Trial, name: string): never {
  const small = shrink(trial, backEnds[name]);
  console.error(`Shrunk: ${faultsOf(backEnds[name], [small])[0]}\n${describeTrial(small)}\n${verilogOf(small)}`);
  process.exit(1);
}

const spent = new Map(names.map((name) => [name, 0]));
let [seed, nodes, failures] = [first, 0, 0];
while (seed < first + count && process.uptime() < seconds) {
  const [start, goal] = [seed, nodes + nodesInBatch];
  const trials: Trial[] = [];
  for (; seed < first + count && nodes < goal; seed++) nodes += sizeOf(trials[trials.push(generate(seed)) - 1].circuit);
  for (const name of names) {
    const began = performance.now();
    for (const [at, fault] of faultsOf(backEnds[name], trials).entries()) {
      if (fault === undefined) continue;
      failures++;
      console.error(`--seed ${start + at} --count 1 --on ${name}: ${fault}`);
      if (!flags["keep-going"]) explain(trials[at], name);
    }
    spent.set(name, (spent.get(name) ?? 0) + performance.now() - began);
  }
  if (process.stderr.isTTY) process.stderr.write(`${seed - first} circuits\r`);
}
const times = Array.from(spent, ([name, milliseconds]) => `${name} ${(milliseconds / 1000).toFixed(0)} s`);
console.log(`Seeds ${first} to ${seed - 1}: ${nodes} nodes, ${failures} failures (${times.join(", ")}).`);
process.exitCode = failures > 0 ? 1 : 0;
