import type { CatalogueEntry } from "../common/catalogue-entry.js";
import { Ampm } from "./ampm.js";
import { Berti } from "./berti/berti.js";
import { Bop } from "./bop.js";
import { PlusOne, Strided } from "./course.js";
import { type NamedPrefetcher, prefetcherEntry } from "./define.js";
import { Ghb } from "./ghb/ghb.js";
import { NextLine } from "./next-line.js";
import { Rpt } from "./rpt.js";
import { Sandbox } from "./sandbox/sandbox.js";
import { Spp } from "./spp/spp.js";

/** The built-in prefetchers, each with the `name` that `--prefetcher` takes. */
export const prefetchers: readonly NamedPrefetcher[] = [
  // One a line.
  NextLine,
  Rpt,
  PlusOne,
  Strided,
  Ghb,
  Bop,
  Spp,
  Ampm,
  Sandbox,
  Berti,
];

export const prefetchBlocks: readonly CatalogueEntry[] = [...prefetchers.map(prefetcherEntry)];
