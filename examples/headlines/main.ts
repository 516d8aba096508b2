import Table from "cli-table3";
import { gpuHeadlines } from "./gpu-load-unit.js";
import type { Headline } from "./headline.js";
import { histogramHeadlines } from "./histogram.js";
import { imageHeadlines } from "./image.js";
import { linkHeadlines } from "./link.js";
import { streamHeadlines } from "./stream-buffers.js";

const groups: readonly (() => Headline[])[] = [
  histogramHeadlines,
  imageHeadlines,
  streamHeadlines,
  gpuHeadlines,
  linkHeadlines,
];

const table = new Table({
  head: ["block", "figure", "expected", "RTL", ""],
  colAligns: ["left", "left", "right", "right", "left"],
  style: { head: [], border: [], compact: true },
});
for (const { block, figure, expected, measured } of groups.flatMap((measure) => measure())) {
  const agrees = measured === expected;
  table.push([block, figure, expected.toLocaleString("en"), measured.toLocaleString("en"), agrees ? "ok" : "DIFFERS"]);
  if (!agrees) process.exitCode = 1;
}
console.log(table.toString());
