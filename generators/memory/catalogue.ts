import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { BankedMemory } from "./banked/banked.js";
import { bankedMemoryOptions } from "./banked/options.js";
import { FixedMemory, fixedMemoryOptions } from "./fixed.js";
import { QueueMemory, queueMemoryOptions } from "./queue.js";

export const memoryBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "fixed-memory",
    group: "memory",
    summary: "Main memory with a constant latency",
    options: fixedMemoryOptions,
    create: FixedMemory,
  }),
  catalogueEntry({
    name: "queue-memory",
    group: "memory",
    summary: "Main memory with a constant latency and a limit on bandwidth",
    options: queueMemoryOptions,
    create: QueueMemory,
  }),
  catalogueEntry({
    name: "banked-memory",
    group: "memory",
    summary: "DDR3, NVM or PCM with banks, timing rules and a reordering scheduler",
    options: bankedMemoryOptions("ddr3-800"),
    create: BankedMemory,
  }),
];
