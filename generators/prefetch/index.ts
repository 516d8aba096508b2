export { Ampm } from "./ampm.js";
export { Berti } from "./berti/berti.js";
export { Bop } from "./bop.js";
export { prefetchers } from "./catalogue.js";
export { PlusOne, Strided } from "./course.js";
export { definePrefetcher, type NamedPrefetcher, type PrefetcherGenerator } from "./define.js";
export { Ghb } from "./ghb/ghb.js";
export {
  type Prefetcher,
  type PrefetcherContext,
  type PrefetcherPorts,
  prefetcherContext,
  statusPorts,
} from "./interface.js";
export { NextLine } from "./next-line.js";
export { Rpt } from "./rpt.js";
export { Sandbox } from "./sandbox/sandbox.js";
export { Spp } from "./spp/spp.js";
