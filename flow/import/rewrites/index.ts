import { lowerCells } from "../lowering.js";
import type { Rewrite } from "../text/draft.js";
import { dropHints } from "./hints.js";
import { rewriteTasks } from "./tasks/index.js";

/** In the order in which they change the text, and complete the design. */
export const rewrites: readonly Rewrite[] = [dropHints, () => lowerCells, rewriteTasks];
