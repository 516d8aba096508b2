import { choice, flag, integer, type Options, type Resolved, resolveOptions } from "../../generators/index.js";
import { InputError } from "../../hdl/index.js";

/** The course's parameters. Sizes and ways are given as their logarithms. */
export const cachesimOptions = {
  b: integer(6, [5, 7], "Blocks have 2^B bytes"),
  c1: integer(10, [5, 26], "L1 has 2^C1 bytes"),
  s1: integer(1, [0, 11], "L1 has 2^S1 ways"),
  c2: integer(15, [0, 27], "L2 has 2^C2 bytes"),
  s2: integer(3, [0, 11], "L2 has 2^S2 ways"),
  hasL2: flag(true, "There is an L2"),
  prefetcher: choice("strided", ["none", "plus-one", "strided"], "L2's prefetcher"),
  insertion: choice("lip", ["lip", "mip"], "Where a prefetched block enters"),
  policy: choice("lru", ["lru", "lfu"], "Replacement in both levels"),
};

/** What `runCachesim` takes: any of the course's parameters. */
export type CachesimOptions = Options<typeof cachesimOptions>;
/** One configuration of the course's hierarchy. */
export type CachesimSettings = Resolved<typeof cachesimOptions>;

/** Fills in the defaults, and refuses a configuration that breaks one of the course's limits. */
export function resolveCachesim(options: CachesimOptions): CachesimSettings {
  const settings = resolveOptions("cachesim", cachesimOptions, options);
  const { b, c1, s1, c2, s2, hasL2 } = settings;
  const limits: [boolean, string][] = [
    [c1 >= b + s1, "C1 >= B + S1"],
    [!hasL2 || c2 > c1, "C2 > C1"],
    [!hasL2 || c2 >= b + s2, "C2 >= B + S2"],
    [!hasL2 || s2 > s1, "S2 > S1"],
    [!hasL2 || c2 - s2 > c1 - s1, "C2 - S2 > C1 - S1"],
  ];
  const broken = limits.find(([holds]) => !holds);
  if (!broken) return settings;
  throw new InputError(
    `cachesim needs ${broken[1]}, but the settings are -b ${b} -c ${c1} -s ${s1} -C ${c2} -S ${s2}.`,
  );
}
