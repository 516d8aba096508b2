import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const memoryBlocks: readonly CatalogueEntry[] = [];
