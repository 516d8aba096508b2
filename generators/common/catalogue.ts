import type { CatalogueEntry } from "./catalogue-entry.js";

export const commonBlocks: readonly CatalogueEntry[] = [];
