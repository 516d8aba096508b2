/** Runs on Node's loader thread, while users' files are imported. */
import type { ResolveHook } from "node:module";

const entryPoint = /^ferrite-hdl(?:\/(sim|generators|flow|lab))?$/;

/**
 * Pins `ferrite-hdl` to the running copy and reads `.ts` as an ES module. Otherwise a second install, or a project
 * without `"type": "module"`, would get a library of its own that knows nothing of the design being elaborated.
 */
export const resolve: ResolveHook = async (specifier, context, nextResolve) => {
  const match = entryPoint.exec(specifier);
  const pinned = match ? new URL(`../../${match[1] ?? "hdl"}/index.js`, import.meta.url).href : specifier;
  const resolved = await nextResolve(pinned, context);
  // Where tsx takes a file for CommonJS, it marks the URL with a query.
  const url = resolved.url.replace(/(?<=\.ts)(%3F|\?)tsx-commonjs.*/, "");
  return /\.ts(\?|$)/.test(url) ? { ...resolved, url, format: "module" } : resolved;
};
