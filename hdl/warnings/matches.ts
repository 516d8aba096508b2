/** Arms of a `match` that are written like bits, but are read in decimal. */
import type { Body } from "./body.js";
import { type Finding, findingAt } from "./finding.js";

export function decimalKeys({ matches }: Body): Finding[] {
  return matches.flatMap(({ binaryLookalikes, origin }) =>
    binaryLookalikes.map((key) =>
      findingAt("decimal-key", [origin], () => ({
        message: `The arm "${key}" looks like bits, but is read in decimal, as ${BigInt(key)}.`,
        hint: `For binary, write "0b${key}".`,
      })),
    ),
  );
}
