export { assemblePixelProgram } from "./core/assemble.js";
export { PixelCore } from "./core/pixel-core.js";
export { AddressGenerator } from "./dma/address-generator.js";
export { ImageReader } from "./dma/reader.js";
export { ImageWriter } from "./dma/writer.js";
export { Decoupler } from "./histogram/decoupler.js";
export { Histogram, NaiveHistogram } from "./histogram/histogram.js";
export { ImageProcessor } from "./processor/image-processor.js";
export { WindowCache } from "./window/window-cache.js";
