import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The paths of the two traces that come with the package. */
export function bundledTraces(): string[] {
  const root = dirname(createRequire(import.meta.url).resolve("ferrite-hdl/package.json"));
  return ["sqlite", "stencil"].map((name) => join(root, "traces", `${name}.lackey.xz`));
}
