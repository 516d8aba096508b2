/** Turns the cells that Yosys leaves into the fewer kinds that the model is built of. */
import type { Draft } from "../text/draft.js";
import type { YosysModule } from "../yosys-json.js";
import { joinBothEdges } from "./both-edges.js";
import { lowerComparisons } from "./comparisons.js";
import { lowerEdges } from "./edges.js";
import { Editor } from "./editor.js";
import { gatherLatches } from "./latches.js";
import { lowerLoads } from "./loads.js";
import { lowerTriStates } from "./tri-states.js";

export function lowerCells(draft: Draft): (module: YosysModule) => YosysModule {
  return (module) => {
    const editor = new Editor(module);
    for (const lower of [lowerEdges, lowerTriStates, lowerComparisons, lowerLoads, joinBothEdges, gatherLatches]) {
      lower(editor, draft);
      editor.applyAliases();
    }
    return editor.finish();
  };
}
