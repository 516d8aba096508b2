import type { CatalogueEntry } from "../common/catalogue-entry.js";
import { type NamedPrefetcher, prefetcherEntry } from "./define.js";
import { NextLine } from "./next-line.js";
import { Rpt } from "./rpt.js";

/** The built-in prefetchers, each with the `name` that `--prefetcher` takes. */
export const prefetchers: readonly NamedPrefetcher[] = [
  // One a line.
  NextLine,
  Rpt,
];

export const prefetchBlocks: readonly CatalogueEntry[] = [...prefetchers.map(prefetcherEntry)];
