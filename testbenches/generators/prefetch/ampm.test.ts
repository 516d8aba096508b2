import { expect, test } from "vitest";
import { Ampm } from "../../../generators/index.js";
import { ampmModel } from "../../models/prefetch/ampm.js";
import { standardTests, Twins } from "../../support/prefetch.js";

standardTests(Ampm, ampmModel, [
  { zones: 4, degree: 1, neighbours: false, useEvictions: false, host: { addressBits: 64 } },
  { zones: 16, degree: 8, pageLines: 16, trainOnHits: false, host: { addressBits: 16 } },
]);

test.each([
  { lines: [10, 13, 16, 19, 22], targets: [[], [], [19], [22], [25, 28]] },
  { lines: [12, 10, 11, 13], targets: [[], [], [], [14]] },
  { lines: [40, 38, 36], targets: [[], [], [34]] },
  { lines: [62, 63, 64], targets: [[], [], [65]] },
])("the worked example $lines", ({ lines, targets }) => {
  const twins = new Twins(Ampm(), ampmModel);
  expect(lines.map((line) => twins.access(line))).toEqual(targets);
});
