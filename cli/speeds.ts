import type { ProjectOptions } from "../flow/index.js";
import { parseSettings } from "../lab/index.js";
import { UsageError } from "./failure.js";
import { listFlag } from "./flags.js";

/** `--mhz`: what `parseSpeeds` takes. */
export const mhzFlag = listFlag("The speed of every clock, or of one as port=MHZ");

export function parseSpeeds(items?: readonly string[]): ProjectOptions["mhz"] {
  if (items?.length !== 1 || items[0].includes("=")) {
    return items && (parseSettings(items, "--mhz") as Record<string, number>);
  }
  const mhz = Number(items[0]);
  if (Number.isNaN(mhz)) throw new UsageError(`--mhz: expected a number or port=MHZ, but found "${items[0]}".`);
  return mhz;
}
