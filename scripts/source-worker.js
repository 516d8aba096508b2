// A worker thread does not inherit the loader that lets a checkout run from its TypeScript sources.
import { register } from "tsx/esm/api";

register();
export const { identify, perform } = await import("../lab/sweep/perform.ts");
