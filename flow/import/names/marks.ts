/** The attributes by which Yosys's passes keep the user's nets, and tell us which they are. */
import type { YosysNet } from "../yosys-json.js";

const state = "t:$*dff* t:$*dlatch* %u";

/** To run on the flat design before anything is optimised, while each register still drives the variable that was assigned. */
export const markingPasses: readonly string[] = [
  `setattr -set ferrite_variable 1 ${state} %co:+[Q] w:* %i`,
  "setattr -set ferrite_shown 1 -set keep 1 w:* w:$* %d a:nosync %d a:keep %d",
];

/** Selects the cells that may be merged with their twins. A test may poke or force one named net, and not the other. */
export const unnamedCells = "c:* a:ferrite_shown %ci1 %d";

/** Selects the cells that may be narrowed. A test may poke any bit of a register. */
export const statelessCells = `c:* ${state} %d`;

/** Whether some register or latch is assigned through this net, and not only copied to it. */
export function isVariable({ attributes }: YosysNet): boolean {
  return attributes.ferrite_variable !== undefined;
}

/** What stands in the text for those of the user's attributes that say what a test may look at. */
export const passedOn: Readonly<Record<string, string>> = { keep: "ferrite_kept", mem2reg: "ferrite_words" };

/** Whether the user has marked it `keep`, so that it counts as an output does. */
export function isKept({ attributes }: YosysNet): boolean {
  return attributes[passedOn.keep] !== undefined;
}

/** Whether a rewrite has kept it for its value, which the model then needs as it does an output's. */
export function isProbe({ attributes }: YosysNet): boolean {
  return attributes.keep !== undefined && attributes.ferrite_shown === undefined;
}
