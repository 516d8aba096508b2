/** What Yosys does to a design between reading it and writing its JSON. */
import type { FrontEnd } from "./front-ends.js";
import { markingPasses, statelessCells, unnamedCells } from "./names/marks.js";
import { probePasses } from "./rewrites/tasks/probes.js";
import { markerPasses } from "./text/markers.js";

/** slang gives each bit of a latch an enable of its own, as a choice between 0 and 1. */
const latchEnables = [
  "select -set enables t:$dlatch %ci1:+[EN] %ci*:+$mux,$pmux,$buf[A,B,Y] t:$mux t:$pmux %u %i",
  "opt_reduce -fine @enables",
  "opt_expr -keepdc -mux_bool @enables",
];

/** `opt_muxtree` stops at a net that two multiplexers drive, so those that pass on a Z are hidden from it. */
const pruningChoices = [
  "select -set floating t:ferrite_drive %x1:+[Y] %co*:+$mux,$pmux[A,B,Y]",
  ...["mux", "pmux"].map((type) => `chtype -map $${type} ferrite_${type} @floating`),
  "opt_muxtree",
  ...["mux", "pmux"].map((type) => `chtype -map ferrite_${type} $${type}`),
];

/** Passes that keep words whole, and leave enables and synchronous resets as the multiplexers that the source had. */
export function passesAfter({ name }: FrontEnd): string[] {
  return [
    ...probePasses(name),
    // slang has already run `proc`, and folded the constants within each module.
    ...(name === "slang" ? ["demuxmap", "dffunmap", ...latchEnables] : ["proc"]),
    // Otherwise `flatten` mixes an instance's source line into those of the cells inside it.
    "setattr -unset src t:* t:$* %d t:$paramod* %u",
    "flatten",
    "delete t:$scopeinfo",
    ...markerPasses,
    ...markingPasses,
    ...(name === "slang" ? ["opt_clean"] : ["opt_expr -keepdc", "opt_clean", `opt_merge ${unnamedCells}`]),
    ...pruningChoices,
    "opt_reduce",
    `opt_merge ${unnamedCells}`,
    "opt_expr -keepdc",
    `wreduce -keepdc ${statelessCells}`,
    "opt_clean",
  ];
}
