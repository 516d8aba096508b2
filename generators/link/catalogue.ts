import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { CdrFilter, cdrFilterOptions } from "./cdr-filter.js";
import { LinkController } from "./link-controller.js";
import { LoopProtect } from "./loop-protect.js";

export const linkBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "loop-protect",
    group: "link",
    summary: "Freezes a serial receiver's loops while the link is idle",
    options: {},
    create: LoopProtect,
  }),
  catalogueEntry({
    name: "cdr-filter",
    group: "link",
    summary: "The loop filter of clock recovery, with a saved frequency",
    options: cdrFilterOptions,
    create: CdrFilter,
  }),
  catalogueEntry({
    name: "link-controller",
    group: "link",
    summary: "Loop protection and its filter, behind AXI4-Lite",
    options: cdrFilterOptions,
    create: LinkController,
  }),
];
