import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const busBlocks: readonly CatalogueEntry[] = [];
