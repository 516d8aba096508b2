import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const prefetchBlocks: readonly CatalogueEntry[] = [];
