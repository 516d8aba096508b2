import { lowerCells } from "../lowering/index.js";
import { keepNames } from "../names/index.js";
import type { Rewrite } from "../text/draft.js";
import { warnOfArrayRaces } from "../warnings/races.js";
import { guardArrayWrites } from "./array-writes.js";
import { warnOfBlockingLatches } from "./blocking-latches.js";
import { markCompleteBlocks } from "./complete-blocks.js";
import { rewriteEdges } from "./edges.js";
import { dropHints } from "./hints.js";
import { liftInitialContents } from "./initial-contents.js";
import { spareNegativeIndices } from "./negative-indices.js";
import { spareOldReader } from "./old-reader.js";
import { putPackagesFirst } from "./packages.js";
import { mendPartSelects } from "./part-selects.js";
import { spareSlang } from "./slang.js";
import { keepMemories } from "./slang-memories.js";
import { warnOfStaleValues } from "./stale-values.js";
import { rewriteTasks } from "./tasks/index.js";
import { withProbesAsReaders } from "./tasks/probes.js";
import { dropDelays } from "./timing.js";
import { rewriteTriStates } from "./tri-states.js";
import { rewriteUnknowns } from "./unknowns.js";

/** In the order in which they change the text, and complete the design. */
export const rewrites: readonly Rewrite[] = [
  dropHints,
  dropDelays,
  warnOfStaleValues,
  warnOfArrayRaces,
  spareOldReader,
  putPackagesFirst,
  spareSlang,
  mendPartSelects,
  spareNegativeIndices,
  guardArrayWrites,
  liftInitialContents,
  keepMemories,
  () => withProbesAsReaders,
  rewriteEdges,
  rewriteUnknowns,
  rewriteTriStates,
  lowerCells,
  keepNames,
  warnOfBlockingLatches,
  rewriteTasks,
  markCompleteBlocks,
];
