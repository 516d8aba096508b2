export { prefetchers } from "./catalogue.js";
export { definePrefetcher, type NamedPrefetcher, type PrefetcherGenerator } from "./define.js";
export {
  type Prefetcher,
  type PrefetcherContext,
  type PrefetcherPorts,
  prefetcherContext,
  statusPorts,
} from "./interface.js";
export { NextLine } from "./next-line.js";
export { Rpt } from "./rpt.js";
