/** Ways around what `read_slang` refuses or forgets. */
import { outermostIn, type Span, type Syntax, split, walk } from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { assignmentsIn } from "../text/assignments.js";
import type { Draft } from "../text/draft.js";
import { namesIn } from "../text/signals.js";
import { declaredBy, portsOf } from "../text/units.js";
import { writesIn } from "../text/writes.js";
import type { YosysModule } from "../yosys-json.js";
import { unmixAssignments } from "./mixed-assignments.js";

export function spareSlang(draft: Draft): ((design: YosysModule) => YosysModule) | undefined {
  if (draft.frontEnd.name !== "slang") return undefined;
  for (const [node] of walk(draft.items)) {
    if (node.keyword === "initial") assignAtOnce(draft, node);
    else if (node.kind === "procedure") unmixAssignments(draft, node);
    if (node.keyword === "do") testFirst(draft, node);
  }
  spellOutSteps(draft);
  return (design) => ({ ...design, ports: declaredPorts(design.ports, draft) });
}

/** It takes no `<=` in an `initial` block. That is the same as `=` for a variable that the block does not read. */
function assignAtOnce(draft: Draft, procedure: Syntax): void {
  const { tokens } = draft;
  const assignments = assignmentsIn(tokens, procedure);
  const scheduled = new Set(assignments.filter(({ isBlocking }) => !isBlocking).map(({ position }) => position));
  const others = namesIn(tokens, procedure).filter((position) => !scheduled.has(position));
  const used = new Set(others.map((position) => nameIn(tokens[position])));
  if ([...scheduled].some((position) => used.has(nameIn(tokens[position])))) return;
  for (const [node] of walk([procedure])) {
    const [{ end }] = split(tokens, node, "=", "<=");
    if (node.kind === "simple" && end < node.end && tokens[end].text === "<=")
      draft.replace({ start: end, end: end + 1 }, "=");
  }
}

/** It has no `do ... while`. */
function testFirst(draft: Draft, { at, end, head, children: [body] }: Syntax): void {
  const first = `ferrite$first${at}`;
  if (head)
    draft.replace(
      { start: at, end },
      `for (bit ${first} = 1; ${first} || (`,
      head,
      `); ${first} = 0) begin`,
      body,
      "end",
    );
}

/** It takes `+= 1` for a memory's word, but not `++`. */
function spellOutSteps(draft: Draft): void {
  for (const [{ left, operator }, statement] of writesIn(draft.tokens, draft.items)) {
    const isStep = operator === "++" || operator === "--";
    if (isStep && draft.tokens[left.end - 1].text === "]") draft.replace(statement, left, `${operator[0]}= 1;`);
  }
}

/** It sorts the ports by name, and does not say which are signed. */
function declaredPorts(ports: YosysModule["ports"], { tokens, items, top }: Draft): YosysModule["ports"] {
  const header = portsOf(tokens, top);
  const types = signedTypes(tokens, items);
  const lists = [header, ...top.children.filter(({ kind }) => kind === "simple").map((node) => partsOf(tokens, node))];
  const signed = new Set(lists.flatMap((parts) => signedAmong(tokens, parts, types)));
  const order = header.map((part) => declaredBy(tokens, part));
  const entries = Object.entries(ports).sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return Object.fromEntries(entries.map(([name, port]) => [name, { ...port, signed: Number(signed.has(name)) }]));
}

function partsOf(tokens: readonly Token[], { at, end }: Syntax): Span[] {
  return split(tokens, { start: at, end: end - 1 }, ",");
}

function signedTypes(tokens: readonly Token[], items: readonly Syntax[]): Set<string> {
  const types = new Set(["signed", "integer", "int", "shortint", "longint", "byte"]);
  for (const [node] of walk(items)) {
    if (node.keyword === "typedef")
      for (const name of signedAmong(tokens, partsOf(tokens, node), types)) types.add(name);
  }
  return types;
}

/** A bare name has the type of the one before it. An array of signed elements is not signed as a whole. */
function signedAmong(tokens: readonly Token[], parts: readonly Span[], types: ReadonlySet<string>): string[] {
  let isSigned = false;
  return parts.flatMap((part) => {
    const [declaration] = split(tokens, part, "=");
    const outside = outermostIn(tokens, declaration);
    const words = outside.filter(({ kind }) => kind === "word").map(nameIn);
    const type = words.slice(0, -1);
    if (type.length > 0 || outside[0]?.text === "[")
      isSigned = type.some((word) => types.has(word)) && !type.includes("unsigned");
    return isSigned && outside.at(-1)?.kind === "word" ? words.slice(-1) : [];
  });
}
