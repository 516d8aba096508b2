/**
 * Pins `ferrite-hdl` to the running copy and reads `.ts` as an ES module. Otherwise a second install, or a project
 * without `"type": "module"`, would get a library of its own that knows nothing of the design being elaborated.
 */
import type { ResolveFnOutput, ResolveHook, ResolveHookContext } from "node:module";

const entryPoint = /^ferrite-hdl(?:\/(sim|generators|flow|lab))?$/;

function pinned(specifier: string): string {
  const match = entryPoint.exec(specifier);
  return match ? new URL(`../../${match[1] ?? "hdl"}/index.js`, import.meta.url).href : specifier;
}

function asModule(resolved: ResolveFnOutput): ResolveFnOutput {
  // Where tsx takes a file for CommonJS, it marks the URL with a query.
  const url = resolved.url.replace(/(?<=\.ts)(%3F|\?)tsx-commonjs.*/, "");
  return /\.ts(\?|$)/.test(url) ? { ...resolved, url, format: "module" } : resolved;
}

/** For `register`, which runs it on Node's loader thread. */
export const resolve: ResolveHook = async (specifier, context, nextResolve) =>
  asModule(await nextResolve(pinned(specifier), context));

/** For `registerHooks`, which also gives it each `require`. */
export function resolveInThread(
  specifier: string,
  context: ResolveHookContext,
  nextResolve: (specifier: string, context: ResolveHookContext) => ResolveFnOutput,
): ResolveFnOutput {
  if ([...context.conditions].includes("require")) return nextResolve(specifier, context);
  return asModule(nextResolve(pinned(specifier), context));
}
