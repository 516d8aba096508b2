/**
 * Blocks that wait for several edges. The front ends know one asynchronous reset, tested first. Any other such block
 * gets a single marked event, and then does at each of its edges just what its text says.
 */
import { afterBrackets, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { assignmentsIn } from "../text/assignments.js";
import type { Draft, Piece } from "../text/draft.js";
import { holderOf, markerIn, neverIn } from "../text/markers.js";

interface Edge {
  readonly isRising: boolean;
  readonly net: Span;
}

export function rewriteEdges(draft: Draft): undefined {
  for (const [node, around] of walk(draft.items)) {
    const unit = node.kind === "procedure" ? holderOf(around) : undefined;
    if (!unit) continue;
    // A simulator lets these hold their values, or not, whatever their keyword promises.
    if (node.keyword === "always_comb" || node.keyword === "always_latch") {
      draft.replace({ start: node.at, end: node.at + 1 }, "always @*");
    }
    const timing = unwrapped(node.children[0]);
    const edges = timing.keyword === "@" ? edgesOf(draft, timing.head as Span) : [];
    if (edges.length < 2) continue;
    const body = unwrapped(timing.children[0]);
    if (edges.length > 2 || !isPlainReset(draft, body, edges)) markEdges(draft, unit, timing, edges);
    else if (draft.frontEnd.name === "slang") assignOnTheClockToo(draft, unit, node, body);
  }
}

/** The one statement in a block, which may also declare variables such as a loop's index. */
function unwrapped(statement: Syntax): Syntax {
  const isDeclaration = ({ kind, keyword }: Syntax): boolean =>
    kind === "simple" && /^(integer|int|reg|logic|bit)$/.test(keyword);
  const inner = statement.kind === "block" ? statement.children.filter((child) => !isDeclaration(child)) : [];
  return inner.length === 1 ? unwrapped(inner[0]) : statement;
}

/** Nothing, unless all the events are plain edges. */
function edgesOf({ tokens }: Draft, { start, end }: Span): Edge[] {
  const events = split(tokens, { start: start + 1, end: end - 1 }, "or", ",");
  const isEdge = (event: Span): boolean =>
    /^(pos|neg)edge$/.test(tokens[event.start].text) && split(tokens, event, "iff").length === 1;
  if (!events.every(isEdge)) return [];
  return events.map((event) => ({
    isRising: tokens[event.start].text === "posedge",
    net: { start: event.start + 1, end: event.end },
  }));
}

function compactText(draft: Draft, span: Span): string {
  return draft.textOf(span).replace(/[\s()]/g, "");
}

/** `read_verilog` also wants no choices within the reset's arm. */
function isPlainReset(draft: Draft, body: Syntax, edges: readonly Edge[]): boolean {
  if (body.kind !== "if") return false;
  const test = compactText(draft, body.head as Span).replace(/==(1'[bdh])?([01])$/, "==$2");
  const isTested = ({ isRising, net }: Edge): boolean => {
    const name = compactText(draft, net);
    return (isRising ? [name, `${name}==1`] : [`!${name}`, `~${name}`, `${name}==0`]).includes(test);
  };
  const chooses = ([{ kind }]: [Syntax, unknown]): boolean => kind === "if" || kind === "case";
  return edges.some(isTested) && (draft.frontEnd.name === "slang" || ![...walk([body.children[0]])].some(chooses));
}

function markEdges(draft: Draft, unit: Syntax, timing: Syntax, edges: readonly Edge[]): void {
  const [body] = timing.children;
  const tests = Array.from(walk([body]), ([{ kind, head }]) => (kind === "if" && head ? compactText(draft, head) : ""));
  const isTested = ({ net }: Edge): boolean => {
    const name = compactText(draft, net).replace(/\W/g, "\\$&");
    return new RegExp(`(?<![\\w$])${name}(?![\\w$])`).test(tests.join(" "));
  };
  const clock = edges.find((edge) => !isTested(edge)) ?? edges[0];
  const highestFirst = [...edges.filter((edge) => edge !== clock), clock];
  const nets = highestFirst.flatMap(({ net }): Piece[] => [", ", net]);
  const levels = `${edges.length + 1}'b1${highestFirst.map(({ isRising }) => Number(isRising)).join("")}`;
  const event = [
    `(${clock.isRising ? "posedge" : "negedge"} (^(${markerIn(draft, unit, "edges")} ? {1'b0`,
    ...nets,
    `} : ${levels}))`,
  ];
  if (draft.frontEnd.name === "slang") draft.replace(timing.head as Span, ...event, ")");
  else {
    // With a second edge, it makes registers of the block's arrays, which can then be set at any edge.
    const never = neverIn(draft, unit);
    draft.replace(timing.head as Span, ...event, ` or posedge ${never}) if (${never}) ; else `);
  }
}

/** `read_slang` makes no register of what only the reset assigns. So a copy of that arm, which never runs, joins the other. */
function assignOnTheClockToo(
  draft: Draft,
  unit: Syntax,
  procedure: Syntax,
  { children: [reset, clocked] }: Syntax,
): void {
  const { tokens } = draft;
  const all = assignmentsIn(tokens, procedure);
  const delayed = new Set(all.filter(({ isBlocking }) => !isBlocking).map(({ variable }) => variable));
  // It refuses = and <= to one variable within an arm.
  const mixed = all.filter(
    ({ isBlocking, variable, position }) => isBlocking && position < reset.end && delayed.has(variable),
  );
  const copy: Piece[] = [];
  let from = reset.start;
  for (let { position } of mixed) {
    while (position < reset.end && !/^[=;]$/.test(tokens[position].text)) position = afterBrackets(tokens, position);
    if (position < from || tokens[position].text !== "=") continue;
    copy.push({ start: from, end: position }, " <= ");
    from = position + 1;
  }
  const opening = `begin if (${neverIn(draft, unit)}) begin : ferrite$reset${reset.start} `;
  const unreached = [opening, ...copy, { start: from, end: reset.end }, " end "];
  if (clocked) draft.replace(clocked, ...unreached, clocked, " end");
  else draft.replace(reset, "begin ", reset, " end else ", ...unreached, " end");
}
