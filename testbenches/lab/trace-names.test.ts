import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadExport, shortTraceNames } from "../../lab/index.js";
import { recordsOf, scratchFolder } from "../support/traces.js";

test.each([
  ["c++/app.lackey", "app"],
  ["traces/g++.lackey.xz", "g++"],
  ["c++/a.din+/c++/b.csv.gz", "a+b"],
  ["traces/a+traces/b", "a+b"],
])("%s is shown as %s", (trace, name) => {
  expect(shortTraceNames([trace])(trace)).toBe(name);
});

test("a run tells a plus sign in a path from one between its cores' traces", () => {
  const runOf = (...traces: string[]) => ({ trace: traces.join("+"), cores: traces.map((trace) => ({ trace })) });
  const runs = [runOf("read+write/app.lackey"), runOf("c++/x", "/a+b/y")];
  expect(runs.map(({ trace }) => shortTraceNames(runs)(trace))).toEqual(["app", "x+y"]);
});

test("a folder given for a file is named, and called a folder", async () => {
  const folder = join(scratchFolder(), "mine.ts");
  mkdirSync(folder);
  await expect(recordsOf(folder)).rejects.toThrow(`${folder}: this is a folder`);
  await expect(loadExport(`${folder}#Mine`)).rejects.toThrow(`${folder}: this is a folder`);
});
