import { lowerCells } from "../lowering.js";
import { keepNames } from "../names/index.js";
import type { Rewrite } from "../text/draft.js";
import { markCompleteBlocks } from "./complete-blocks.js";
import { dropHints } from "./hints.js";
import { spareOldReader } from "./old-reader.js";
import { spareSlang } from "./slang.js";
import { warnOfStaleValues } from "./stale-values.js";
import { rewriteTasks } from "./tasks/index.js";
import { withProbesAsReaders } from "./tasks/probes.js";
import { dropDelays } from "./timing.js";

/** In the order in which they change the text, and complete the design. */
export const rewrites: readonly Rewrite[] = [
  dropHints,
  dropDelays,
  warnOfStaleValues,
  spareOldReader,
  spareSlang,
  () => withProbesAsReaders,
  keepNames,
  () => lowerCells,
  rewriteTasks,
  markCompleteBlocks,
];
