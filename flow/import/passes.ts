/** What Yosys does to a design between reading it and writing its JSON. */
import type { FrontEnd } from "./front-ends.js";

export const naming = "rename -wire t:$dff t:$adff t:$dlatch t:$adlatch";

/** Passes that keep words whole, and leave enables and synchronous resets as the multiplexers that the source had. */
export function passesAfter({ name }: FrontEnd): string[] {
  return [
    "proc",
    ...(name === "slang" ? ["bwmuxmap", "demuxmap", "bmuxmap"] : [naming]),
    "dffunmap",
    "tribuf",
    // Otherwise `flatten` mixes an instance's source line into those of the cells inside it.
    "setattr -unset src t:* t:$* %d t:$paramod* %u",
    "flatten",
    "delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo",
    "opt_expr -keepdc",
    "opt_clean",
    "opt_merge",
    "opt_muxtree",
    "opt_reduce",
    "opt_merge",
    "opt_expr -keepdc",
    "wreduce -keepdc",
    "memory_collect",
    "opt_clean",
  ];
}
