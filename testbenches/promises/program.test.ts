import { expect, test } from "vitest";
import { scratch } from "../support/scratch.js";
import { quickParts } from "./70a32ce/program/main.js";
import results from "./70a32ce/program/results.json" with { type: "json" };

test.each(Object.keys(quickParts))("a program written against 70a32ce gets the same results: %s", async (name) => {
  expect(await quickParts[name](scratch()())).toEqual(results[name]);
});
