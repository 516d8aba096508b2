import type { Prefetcher } from "../../generators/index.js";
import { prefetcherContext } from "../../generators/index.js";
import { elaborate } from "../../hdl/backend.js";
import { DesignError, InputError, isModule } from "../../hdl/index.js";
import { checkAddressWrap, checkBackPressure, checkReset } from "./alone.js";
import { checkInCache } from "./in-cache.js";

const checks = {
  "back-pressure": checkBackPressure,
  "reset mid-run": checkReset,
  "address wrap": checkAddressWrap,
  "data and ledger": checkInCache,
};

/**
 * The conformance kit. It tries a prefetcher alone and in a cache, and throws one `DesignError` that names each check
 * it fails: back-pressure, reset mid-run, address wrap, and data and ledger (prefetching changes no data, and each
 * prefetch is used, evicted unused or still there). It does not judge how well the prefetcher predicts.
 */
export function checkPrefetcher(prefetcher: Prefetcher, { seed = 1 }: { seed?: number } = {}): void {
  const isPlugIn = typeof prefetcher === "function" && !("options" in prefetcher);
  const module: unknown = isPlugIn ? prefetcher(prefetcherContext()) : undefined;
  if (!isModule(module)) {
    throw new InputError(
      "checkPrefetcher needs a function from a context to a module. If yours takes options, call it first: " +
        "checkPrefetcher(Mine()).",
    );
  }
  // A design that does not elaborate would fail every check in the same words.
  elaborate(module);
  const failures = Object.entries(checks).flatMap(([name, check]) => {
    try {
      check(prefetcher, seed);
      return [];
    } catch (error) {
      return [`The prefetcher fails the check "${name}". ${(error as Error).message}`];
    }
  });
  if (failures.length > 0) throw new DesignError(failures.join("\n\n"));
}
