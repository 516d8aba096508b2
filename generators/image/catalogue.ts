import { type CatalogueEntry, catalogueEntry } from "../common/catalogue-entry.js";
import { PixelCore, pixelCoreOptions } from "./core/pixel-core.js";
import { AddressGenerator, addressGeneratorOptions } from "./dma/address-generator.js";
import { ImageReader, imageReaderOptions } from "./dma/reader.js";
import { ImageWriter, imageWriterOptions } from "./dma/writer.js";
import { Decoupler, decouplerOptions } from "./histogram/decoupler.js";
import { Histogram, histogramOptions, NaiveHistogram } from "./histogram/histogram.js";
import { shapeOptions } from "./histogram/shape.js";
import { ImageProcessor, imageProcessorOptions } from "./processor/image-processor.js";
import { windowCacheOptions } from "./window/settings.js";
import { WindowCache } from "./window/window-cache.js";

export const imageBlocks: readonly CatalogueEntry[] = [
  catalogueEntry({
    name: "address-generator",
    group: "image",
    summary: "The address of each pixel of an image, by rows or by columns",
    options: addressGeneratorOptions,
    create: AddressGenerator,
  }),
  catalogueEntry({
    name: "image-reader",
    group: "image",
    summary: "Reads images over AXI4, each byte once, and interleaves their lines",
    options: imageReaderOptions,
    create: ImageReader,
  }),
  catalogueEntry({
    name: "image-writer",
    group: "image",
    summary: "Stores streams as images over AXI4, in whole bursts",
    options: imageWriterOptions,
    create: ImageWriter,
  }),
  catalogueEntry({
    name: "window-cache",
    group: "image",
    summary: "A row buffer that never misses, with five ways to scan a window",
    options: windowCacheOptions,
    create: WindowCache,
  }),
  catalogueEntry({
    name: "decoupler",
    group: "image",
    summary: "Merges pixels into pairs in which no value comes back soon",
    options: decouplerOptions,
    create: Decoupler,
  }),
  catalogueEntry({
    name: "histogram",
    group: "image",
    summary: "A histogram and its statistics, at one pixel a clock",
    options: histogramOptions,
    create: Histogram,
  }),
  catalogueEntry({
    name: "naive-histogram",
    group: "image",
    summary: "The same histogram at three clocks a pixel",
    options: shapeOptions,
    create: NaiveHistogram,
  }),
  catalogueEntry({
    name: "pixel-core",
    group: "image",
    summary: "A small processor that sees streams as registers",
    options: pixelCoreOptions,
    create: PixelCore,
  }),
  catalogueEntry({
    name: "image-processor",
    group: "image",
    summary: "Reader, window cache, histogram, pixel core and writer as one AXI device",
    options: imageProcessorOptions,
    create: ImageProcessor,
  }),
];
