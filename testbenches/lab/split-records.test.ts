import { runTrace } from "ferrite-hdl/lab";
import { expect, test } from "vitest";
import { scratchFile } from "../support/traces.js";

test.each([
  ["a load within a line", "L 1000,8", 1, 0],
  ["a load across two lines", "L 103c,8", 2, 0],
  ["a store across three lines", "S 1030,96", 0, 3],
  ["a modify", "M 1000,8", 1, 1],
  ["a modify across two lines", "M 103c,8", 2, 2],
])("%s is an access for each line, and its instructions count once", async (_, record, reads, writes) => {
  const fetches = Array.from({ length: 5 }, (_, index) => `I  ${400 + index},1\n`).join("");
  const [run] = await runTrace({ trace: scratchFile(`${fetches} ${record}\n`.repeat(3)) });
  expect(run).toMatchObject({ instructions: 15, levels: [{ reads: 3 * reads, writes: 3 * writes }] });
});
