import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const imageBlocks: readonly CatalogueEntry[] = [];
