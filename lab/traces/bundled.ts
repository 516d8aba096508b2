import { shippedPath } from "../../host/shipped.js";

/** The paths of the two traces that come with the package. */
export function bundledTraces(): string[] {
  return ["sqlite", "stencil"].map((name) => shippedPath("traces", `${name}.lackey.xz`));
}
