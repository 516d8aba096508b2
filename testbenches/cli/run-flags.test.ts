import { readFileSync } from "node:fs";
import { runTrace } from "ferrite-hdl/lab";
import { expect, test } from "vitest";
import { ferrite } from "../support/command.js";
import { scratch } from "../support/scratch.js";
import { lackeyText } from "../support/studies.js";

const flagOf = ([name, value]) => {
  const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return value === true ? [flag] : [flag, value];
};

/** None of these is a default. */
const options = {
  ...{ size: "2K", ways: "2", line: "32", missRegisters: "2", policy: "fifo", prefetcher: "none" },
  ...{ l1: "insertion=lip", l2: "size=4K,ways=1", l3: "size=8K,ways=1", memory: "queue" },
  ...{ cores: "2", protocol: "msi", sharedMemory: true, outstanding: "2", addressBits: "32" },
  ...{ format: "lackey", warmup: "50", limit: "300" },
};

test("the flags of run do what the options of the same names do, and the report records them", async () => {
  const path = scratch({ "a.lackey": lackeyText(1, 400) });
  const [trace, report] = [path("a.lackey"), path("report.json")];
  const words = ["run", trace, ...Object.entries(options).flatMap(flagOf), "--json", "--report", report];
  const { stdout, stderr } = ferrite(words);
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).runs).toEqual(await runTrace({ trace, ...options, details: true }));
  expect(JSON.parse(readFileSync(report, "utf8")).designs[0].options).toMatchObject(options);
});
