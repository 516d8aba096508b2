/** Takes out what only a simulator can run. Vendors' tools pass over it, but Yosys stops, or keeps cells that no chip has. */
import { type Syntax, walk } from "../sources/outline.js";
import type { Reading } from "./reading.js";

const endings = /^\$(finish|stop|error|fatal)$/;
const otherTasks =
  /^\$(f?(display|write|strobe|monitor)[bho]?|warning|info|f(flush|close)|dump\w+|timeformat|assert\w+|writemem[bh])$/;
const declarations = /^(property|sequence|covergroup|clocking|final)$/;
const waits = /^(wait|fork|forever)$/;

export function removeSimulationOnly(reading: Reading): void {
  const needed = new Set(reading.needed);
  const testbenches = reading.items.filter((item) => item.kind === "unit" && !needed.has(item) && waitsForTime(item));
  for (const testbench of testbenches) reading.replace(testbench, "");
  let removedUntil = 0;
  for (const [node, around] of walk(reading.items.filter((item) => !testbenches.includes(item)))) {
    if (node.start < removedUntil || !isSimulationOnly(node, around, reading)) continue;
    const isInList = /^(unit|block|subroutine|)$/.test(around.at(-1)?.kind ?? "");
    reading.replace(node, isInList ? "" : " begin end ");
    removedUntil = node.end;
  }
}

function waitsForTime(unit: Syntax): boolean {
  for (const [{ keyword, kind }, around] of walk([unit])) {
    const isInInitial = around.some((each) => each.keyword === "initial");
    const isOscillator = keyword === "#" && around.at(-1)?.kind === "procedure";
    if (waits.test(keyword) || (kind === "timing" && (isInInitial || isOscillator))) return true;
  }
  return false;
}

/** A check of parameters stays, so that it still stops a synthesis with wrong ones. */
function isSimulationOnly({ kind, keyword, at }: Syntax, around: readonly Syntax[], { tokens }: Reading): boolean {
  if (kind === "assertion" || (kind !== "simple" && declarations.test(keyword))) return true;
  if (kind !== "simple") return false;
  if (keyword === "default" && tokens[at + 1]?.text === "disable") return true;
  const process = around.find((each) => each.kind === "procedure" || each.kind === "subroutine");
  if (!process) return false;
  const isConditional = around.some((each) => each.kind === "if" || each.kind === "case");
  const checksParameters = process.keyword === "initial" && isConditional && !waitsForTime(process);
  return otherTasks.test(keyword) || (endings.test(keyword) && !checksParameters);
}
