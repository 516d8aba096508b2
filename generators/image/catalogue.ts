import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { Decoupler, decouplerOptions } from "./histogram/decoupler.js";
import { Histogram, histogramOptions, NaiveHistogram } from "./histogram/histogram.js";
import { shapeOptions } from "./histogram/shape.js";

export const imageBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "decoupler",
    group: "image",
    summary: "Merges pixels into pairs in which no value comes back soon",
    options: decouplerOptions,
    create: Decoupler,
  }),
  catalogueEntry({
    name: "histogram",
    group: "image",
    summary: "A histogram and its statistics, at one pixel a clock",
    options: histogramOptions,
    create: Histogram,
  }),
  catalogueEntry({
    name: "naive-histogram",
    group: "image",
    summary: "The same histogram at three clocks a pixel",
    options: shapeOptions,
    create: NaiveHistogram,
  }),
];
