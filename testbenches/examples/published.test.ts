import { expect, test } from "vitest";
import { inLab, labFigures, microBenchmarks, stepping } from "../../examples/published/stride-lab.js";

const cell = (run) => {
  const { readMisses, prefetchesIssued } = run.levels[0];
  return `${readMisses} / ${prefetchesIssued} / ${Number(labFigures(run).accessTime.toFixed(3))}`;
};

test.each([
  ["words", "1024 / 0 / 7.875", "1 / 1024 / 1.007", "1 / 1024 / 1.007"],
  ["skip", "1024 / 0 / 111", "1024 / 1024 / 111", "2 / 1023 / 1.215"],
  ["down", "1024 / 0 / 111", "1024 / 1 / 111", "2 / 1023 / 1.215"],
  ["alternate", "1024 / 0 / 111", "1024 / 1024 / 111", "1024 / 1 / 111"],
  ["two", "1024 / 0 / 111", "1024 / 1024 / 111", "4 / 1022 / 1.43"],
  ["alias", "1024 / 0 / 111", "1024 / 1024 / 111", "1024 / 0 / 111"],
  ["rows", "1024 / 0 / 111", "1024 / 1024 / 111", "65 / 1023 / 7.982"],
])("the micro-benchmark %s", async (name, ...cells) => {
  expect((await inLab(microBenchmarks[name], "none,next-line,rpt:pcShift=2")).map(cell)).toEqual(cells);
});

test("a larger table parts the aliased pair, and without prefetchInInitial each row costs two misses", async () => {
  const [[alias], [rows]] = [
    await inLab(microBenchmarks.alias, "rpt:pcShift=2:entries=32"),
    await inLab(microBenchmarks.rows, "rpt:prefetchInInitial=false"),
  ];
  expect([alias.levels[0].readMisses, cell(rows)]).toEqual([4, "128 / 960 / 14.75"]);
});

test.each([
  [[2], 6, 1019],
  [[2, 5], 7, 1018],
  [[1, 3, -2, 7], 12, 1013],
  [[2, 2, 5, 5], 9, 1016],
  [[1, 1, 1, 2, 2, 1, 2, 8], 27, 999],
  [[9], 1024, 0],
])("the perceptron learns the line strides %j as the spec says", async (strides, readMisses, prefetchesIssued) => {
  const [{ levels }] = await inLab(stepping(strides.map((stride) => 64 * stride)), "perceptron");
  expect(levels[0]).toMatchObject({ readMisses, prefetchesIssued });
});
