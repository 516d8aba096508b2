import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const streamBlocks: readonly CatalogueEntry[] = [];
