import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const cacheBlocks: readonly CatalogueEntry[] = [];
