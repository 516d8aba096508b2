/** What Yosys does to a design between reading it and writing its JSON. */
import type { FrontEnd } from "./front-ends.js";
import { markingPasses, statelessCells, unnamedCells } from "./names/marks.js";
import { probePasses } from "./rewrites/tasks/probes.js";

/** Passes that keep words whole, and leave enables and synchronous resets as the multiplexers that the source had. */
export function passesAfter({ name }: FrontEnd): string[] {
  return [
    ...probePasses(name),
    "proc",
    ...(name === "slang" ? ["bwmuxmap", "demuxmap", "bmuxmap"] : []),
    "dffunmap",
    "tribuf",
    // Otherwise `flatten` mixes an instance's source line into those of the cells inside it.
    "setattr -unset src t:* t:$* %d t:$paramod* %u",
    "flatten",
    "delete t:$scopeinfo",
    ...markingPasses,
    "opt_expr -keepdc",
    "opt_clean",
    `opt_merge ${unnamedCells}`,
    "opt_muxtree",
    "opt_reduce",
    `opt_merge ${unnamedCells}`,
    "opt_expr -keepdc",
    `wreduce -keepdc ${statelessCells}`,
    "memory_collect",
    "opt_clean",
  ];
}
