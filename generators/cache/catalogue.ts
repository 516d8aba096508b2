import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { Cache } from "./cache.js";
import { cacheOptions } from "./options.js";

export const cacheBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "cache",
    group: "cache",
    summary: "A set-associative cache with plug-in replacement and prefetcher.",
    options: cacheOptions,
    create: Cache,
  }),
];
