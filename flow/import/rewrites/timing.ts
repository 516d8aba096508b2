/** No time passes within a cycle, so delays are left out, and a block may wait only at its head. */
import {
  afterBrackets,
  afterTiming,
  isProcedural,
  type Span,
  type Syntax,
  split,
  walk,
} from "../../sources/outline.js";
import type { Token } from "../../sources/tokens.js";
import type { Draft } from "../text/draft.js";
import type { YosysModule } from "../yosys-json.js";

interface Problem {
  readonly position: number;
  readonly message: string;
}

const takesDelay = /^(assign|wire|tri\w*|wand|wor|uwire|n?and|x?n?or|not|buf|(buf|not)if[01]|r?[npc]mos)$/;
const wayOut = "Import the design inside it, and drive that from TypeScript.";

export function dropDelays(draft: Draft): (design: YosysModule) => YosysModule {
  const delays: Span[] = [];
  const problems: Problem[] = [];
  for (const [node, around] of walk(draft.items)) {
    const problem = node.kind === "procedure" ? problemIn(draft, node) : undefined;
    if (problem) problems.push(problem);
    if (problem) draft.replace(node, "initial begin end");
    if (/^(specify|timeunit|timeprecision)$/.test(node.keyword)) draft.replace(node);
    if (node.keyword === "#" && node.head) delays.push({ start: node.at, end: node.head.end });
    if (node.kind === "simple") delays.push(...delayIn(draft.tokens, node, around));
  }
  for (const delay of delays) draft.replace(delay);
  const lasting = delays.filter((delay) => !/^# ?\(? ?0 ?\)?$/.test(draft.textOf(delay))).map(({ start }) => start);
  const watched = [...problems.map(({ position }) => position), ...lasting];
  const isBuilt = new Map(watched.map((position) => [position, draft.scopes.watch(position)]));
  return (design) => {
    const problem = problems.find(({ position }) => isBuilt.get(position)?.());
    if (problem) draft.refuse(problem.position, problem.message);
    warnOfDelays(
      draft,
      lasting.filter((position) => isBuilt.get(position)?.()),
    );
    return design;
  };
}

function warnOfDelays(draft: Draft, [first, ...others]: readonly number[]): void {
  if (first === undefined) return;
  const subject = others.length > 0 ? `This delay and ${others.length} more are` : "This delay is";
  draft.warn(first, {
    code: "ignored-delay",
    message: `${subject} left out, since no time passes within a cycle.`,
    hint: "Nothing changes if the delays end before the next edge, and none is on a clock. Else use a blackBox, on the engine icarus.",
  });
}

/** A task that waits is harmless until it is called, and then the front end refuses it. */
function problemIn(draft: Draft, procedure: Syntax): Problem | undefined {
  const nodes = Array.from(walk(procedure.children), ([node]) => node);
  const isAlways = procedure.keyword.startsWith("always");
  let [head] = procedure.children;
  while (head.kind === "block" && head.children.length === 1) [head] = head.children;
  const waits = nodes.filter(({ kind, keyword }) => kind === "timing" && keyword !== "#");
  const inMiddle = waits.find((node) => !isAlways || node !== head || node.keyword !== "@");
  if (inMiddle)
    return { position: inMiddle.at, message: `This block waits in its middle, as a testbench does. ${wayOut}` };
  const isEndless = (isAlways && waits.length === 0) || nodes.some(({ keyword }) => keyword === "forever");
  if (isEndless && nodes.some(({ keyword }) => keyword === "#")) {
    return { position: procedure.at, message: `This block runs by delays, as a testbench does. ${wayOut}` };
  }
  if (waits.length === 0 || !hasBothEdges(draft, head.head as Span)) return undefined;
  return { position: head.at, message: "This block runs on both edges of one clock. Write a register for each edge." };
}

function hasBothEdges(draft: Draft, { start, end }: Span): boolean {
  const events = split(draft.tokens, { start: start + 1, end: end - 1 }, "or", ",").map((each) => draft.textOf(each));
  return events.some((event) => event.startsWith("posedge") && events.includes(event.replace("pos", "neg")));
}

/** As in `q <= #1 d`, `assign #(1, 2) y = a` or `wire [3:0] #1 y`. */
function delayIn(tokens: readonly Token[], { keyword, at, end }: Syntax, around: readonly Syntax[]): Span[] {
  const isStatement = around.some(isProcedural);
  if (!isStatement && !takesDelay.test(keyword)) return [];
  for (let position = at + 1; position < end; position = afterBrackets(tokens, position)) {
    if (tokens[position].text !== "#" || (isStatement && !/^<?=$/.test(tokens[position - 1].text))) continue;
    return [{ start: position, end: afterTiming(tokens, position) }];
  }
  return [];
}
