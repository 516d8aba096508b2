export { Cache } from "./cache.js";
export { CacheEvents } from "./events.js";
export { type CacheOptions, cacheOptions, cacheShapes, levelBelow } from "./options.js";
export { FirstIn, Lru } from "./replacement/ages.js";
export { Lfu, LfuMru } from "./replacement/counts.js";
export {
  definePolicy,
  type Insertion,
  type Policy,
  type PolicyGenerator,
  type Replacement,
  replacement,
} from "./replacement/interface.js";
export { Plru } from "./replacement/plru.js";
export { policies } from "./replacement/policies.js";
export { RandomWay } from "./replacement/random.js";
export { Srrip } from "./replacement/srrip.js";
