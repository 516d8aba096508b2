import type { Option } from "../common/options.js";
import { prefetchers } from "../prefetch/catalogue.js";
import type { Prefetcher } from "../prefetch/interface.js";
import type { Policy } from "./replacement/interface.js";
import { policies } from "./replacement/policies.js";

/** A plug-in, or the name of a built-in one. */
function plugIn<PlugIn>(names: readonly string[], example: string, summary: string): Option<PlugIn | string> {
  return {
    default: names[0],
    summary,
    legal: `one of ${names.join(", ")}, or a plug-in such as ${example}`,
    // A generator, which has `options`, makes a plug-in only when it is called.
    accepts: (value) => (typeof value === "function" && !("options" in value)) || names.includes(value as string),
  };
}

/** The options of every cache that take a plug-in. */
export const plugInOptions = {
  policy: plugIn<Policy>(
    policies.map(({ name }) => name),
    "Lfu({ countBits: 8 })",
    "Which line of a full set makes way.",
  ),
  prefetcher: plugIn<Prefetcher>(["none", ...prefetchers.map(({ name }) => name)], "Rpt()", "What it fetches unasked."),
};

/** The plug-ins themselves, for options that `plugInOptions` has accepted. */
export function resolvePlugIns({ policy, prefetcher }: { policy: Policy | string; prefetcher: Prefetcher | string }): {
  policy: Policy;
  prefetcher: Prefetcher | undefined;
} {
  return {
    policy: typeof policy === "string" ? policies.filter(({ name }) => name === policy)[0]() : policy,
    prefetcher: typeof prefetcher === "string" ? prefetchers.find(({ name }) => name === prefetcher)?.() : prefetcher,
  };
}
