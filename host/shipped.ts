import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A path in Ferrite's package. The compiler copies no data to `dist/`, so it is found from the package's root. */
export function shippedPath(...parts: string[]): string {
  return join(dirname(createRequire(import.meta.url).resolve("ferrite-hdl/package.json")), ...parts);
}
