import { walk } from "../../../sources/outline.js";
import type { Draft } from "../../text/draft.js";

const tasks = /^\$((display|write|strobe|monitor)[bho]?|finish|stop|info|warning|error|fatal|dump\w+)$/;

/** Takes out the statements that build no hardware. */
export function rewriteTasks(draft: Draft): undefined {
  for (const [node, around] of walk(draft.items)) {
    if (node.kind !== "assertion" && !tasks.test(node.keyword)) continue;
    const isListed = /^(unit|block|subroutine)$/.test(around.at(-1)?.kind ?? "unit");
    draft.replace(node, ...(isListed ? [] : ["begin end"]));
  }
}
