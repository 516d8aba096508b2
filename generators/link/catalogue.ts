import type { CatalogueEntry } from "../common/catalogue-entry.js";

export const linkBlocks: readonly CatalogueEntry[] = [];
