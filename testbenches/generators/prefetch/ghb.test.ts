import { expect, test } from "vitest";
import { Ghb } from "../../../generators/index.js";
import { ghbModel } from "../../models/prefetch/ghb.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Ghb, ghbModel, [
  { mode: "G/AC" },
  { mode: "PC/DC" },
  { mode: "G/AC", entries: 16, indexEntries: 16, width: 2, depth: 3 },
  { entries: 32, width: 4, depth: 2, eventQueue: 1, outQueue: 1, host: { addressBits: 64 } },
  { mode: "PC/DC", entries: 16, walk: 5, depth: 7, host: { addressBits: 16 } },
]);

test.each([
  ["G/AC", [10, 20, 30, 10, 40, 10], [[], [], [], [20], [], [40, 20]]],
  ["G/DC", [100, 101, 103, 104, 106], [[], [], [], [106, 107, 109, 110], [107, 109, 110, 112]]],
  [
    "PC/DC",
    [0, 1, 2, 64, 65, 66, 128, 129],
    [[], [], [], [], [], [128, 129, 130, 192], [129, 130, 192, 193], [130, 192, 193, 194]],
  ],
] as const)("the worked example for %s", (mode, lines, targets) => {
  const twins = new Twins(Ghb({ mode }), (host) => ghbModel(host, { mode }));
  expect(lines.map((line) => twins.access(line))).toEqual(targets);
});
