import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { GpuLoadUnit } from "./gpu/gpu-load-unit.js";
import { gpuLoadUnitOptions } from "./gpu/shape.js";
import { StreamEngine, streamEngineOptions } from "./stream-engine.js";
import { StreamReader, streamReaderOptions } from "./stream-reader.js";
import { StreamWriter, streamWriterOptions } from "./stream-writer.js";

export const streamBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "stream-reader",
    group: "stream",
    summary: "Keeps a prefetch FIFO filled from AXI for each stream",
    options: streamReaderOptions,
    create: StreamReader,
  }),
  catalogueEntry({
    name: "stream-writer",
    group: "stream",
    summary: "Gathers each stream into AXI bursts",
    options: streamWriterOptions,
    create: StreamWriter,
  }),
  catalogueEntry({
    name: "stream-engine",
    group: "stream",
    summary: "A programmable SIMD unit between a stream reader and a writer",
    options: streamEngineOptions,
    create: StreamEngine,
  }),
  catalogueEntry({
    name: "gpu-load-unit",
    group: "stream",
    summary: "A GPU core's coalescer, request FIFO and non-blocking L1",
    options: gpuLoadUnitOptions,
    create: GpuLoadUnit,
  }),
];
