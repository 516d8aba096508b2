/** Logic follows all its inputs at once. A simulator runs a block only when told to, and then from top to bottom. */
import {
  afterBrackets,
  isProcedural,
  nodesAround,
  type Span,
  type Syntax,
  split,
  walk,
} from "../../sources/outline.js";
import { nameIn, type Token } from "../../sources/tokens.js";
import { assignmentsIn, kindOf } from "../text/assignments.js";
import type { Draft } from "../text/draft.js";
import { localsOf, loopVariables, namesIn, signalsOf } from "../text/signals.js";
import { declaredBy, portsOf } from "../text/units.js";

export function warnOfStaleValues(draft: Draft): undefined {
  const { tokens } = draft;
  for (const unit of draft.items.filter(({ kind }) => kind === "unit")) {
    const nodes = Array.from(walk(unit.children))
      .filter(([, around]) => !around.some(isProcedural))
      .map(([node]) => node);
    const signals = signalsOf(tokens, unit, nodes);
    const functions = nodes.filter(({ keyword, kind }) => kind === "subroutine" && keyword === "function");
    const hidden = new Map(functions.map((each) => [each.name, outerReads(tokens, each, signals)]));
    const setters = new Set(functions.filter((each) => setsSignal(tokens, each, signals)).map(({ name }) => name));
    for (const node of nodes) {
      const isLogic = /^always(_comb|_latch)?$/.test(node.keyword) && kindOf(tokens, node) !== "clocked";
      if (isLogic) warnOfEarlyRead(draft, node);
      if (node.keyword === "assign") warnOfSideEffects(draft, node, setters);
      if ((isLogic && node.keyword === "always") || node.keyword === "assign")
        warnOfUnheard(draft, node, signals, hidden);
    }
  }
}

/** `hidden` has what each function reads beside its arguments. */
function warnOfUnheard(
  draft: Draft,
  node: Syntax,
  signals: ReadonlySet<string>,
  hidden: ReadonlyMap<string | undefined, readonly string[]>,
): void {
  const { tokens } = draft;
  const named = namesIn(tokens, node).map((position) => nameIn(tokens[position]));
  const isListed = node.kind === "procedure" && kindOf(tokens, node) === "listed";
  const list = isListed ? namesIn(tokens, node.children[0].head as Span).map((each) => nameIn(tokens[each])) : named;
  const assigned = assignmentsIn(tokens, node).map(({ variable }) => variable);
  const known = new Set([...list, ...assigned, ...loopVariables(tokens, node), ...localsOf(tokens, node)]);
  const read = new Set(named.flatMap((name) => hidden.get(name) ?? (signals.has(name) ? name : [])));
  const bits = isListed ? unlistedBits(draft, node.children[0]) : [];
  const missing = [...[...read].filter((name) => !known.has(name)), ...bits];
  if (missing.length === 0) return;
  draft.warn(node.at, {
    code: "incomplete-sensitivity",
    message: `This reads ${missing.join(", ")}, but a simulator does not run it again when ${missing.length > 1 ? "they change" : "that changes"}. Here, as in hardware, it follows at once.`,
    hint: isListed
      ? "Write @* or always_comb."
      : "Give the function all that it reads as arguments, or write always_comb.",
  });
}

/** Such as `a[1]` under `@(a[0])`, where plain numbers show it. */
function unlistedBits(draft: Draft, { head, children: [body] }: Syntax): string[] {
  const { tokens } = draft;
  const selectAt = (position: number) => {
    const text = draft.textOf({ start: position, end: afterBrackets(tokens, position + 1) }).replaceAll(" ", "");
    const [, left, right = left] = /\[(\d+)(?::(\d+))?\]$/.exec(text) ?? [];
    const [low, high] = [Number(left), Number(right)].sort((a, b) => a - b);
    return { name: nameIn(tokens[position]), text, low, high, isNumbered: left !== undefined };
  };
  const listed = namesIn(tokens, head as Span).map(selectAt);
  const isUnlisted = ({ name, low, high, isNumbered }: ReturnType<typeof selectAt>): boolean => {
    const own = listed.filter((each) => each.name === name);
    const isHeard = (bit: number): boolean =>
      own.some((each) => !each.isNumbered || (each.low <= bit && bit <= each.high));
    return isNumbered && own.length > 0 && !(isHeard(low) && isHeard(high));
  };
  const assigned = new Set(assignmentsIn(tokens, body).map(({ variable }) => variable));
  const reads = namesIn(tokens, body).filter(
    (each) => tokens[each + 1].text === "[" && !assigned.has(nameIn(tokens[each])),
  );
  return [
    ...new Set(
      reads
        .map(selectAt)
        .filter(isUnlisted)
        .map(({ text }) => text),
    ),
  ];
}

function warnOfSideEffects(draft: Draft, assignment: Syntax, setters: ReadonlySet<string | undefined>): void {
  const call = namesIn(draft.tokens, assignment).find((position) => setters.has(nameIn(draft.tokens[position])));
  if (call === undefined) return;
  draft.warn(call, {
    code: "side-effect",
    message: `${nameIn(draft.tokens[call])} assigns a variable outside itself. In an assign, that may be lost.`,
    hint: "Call it in an always block.",
  });
}

function setsSignal(tokens: readonly Token[], subroutine: Syntax, signals: ReadonlySet<string>): boolean {
  const own = ownNames(tokens, subroutine);
  return assignmentsIn(tokens, subroutine).some(({ variable }) => signals.has(variable) && !own.includes(variable));
}

function ownNames(tokens: readonly Token[], subroutine: Syntax): (string | undefined)[] {
  const ports = portsOf(tokens, subroutine).map((port) => declaredBy(tokens, port));
  return [...ports, ...localsOf(tokens, subroutine), ...loopVariables(tokens, subroutine)];
}

function warnOfEarlyRead(draft: Draft, procedure: Syntax): void {
  const { tokens } = draft;
  const assignments = assignmentsIn(tokens, procedure);
  const targets = new Set(assignments.map(({ position }) => position));
  const whole = assignments.filter(({ position, isBlocking }) => isBlocking && tokens[position + 1].text === "=");
  const waiting = new Set(whole.map(({ variable }) => variable));
  for (const name of [...loopVariables(tokens, procedure), ...localsOf(tokens, procedure)]) waiting.delete(name);
  const [body] = procedure.children;
  for (const position of namesIn(tokens, body.kind === "timing" ? body.children[0] : body)) {
    const name = nameIn(tokens[position]);
    if (!waiting.delete(name) || targets.has(position) || !isPlainRead(tokens, procedure, position)) continue;
    draft.warn(position, {
      code: "read-before-write",
      message: `${name} is read before this block assigns it. A simulator takes its last value; here, as in hardware, it is the new one.`,
      hint: "Assign it first.",
    });
  }
}

/** Not as the argument of a task, which may set it, and not in a loop, whose last turn may have. */
function isPlainRead(tokens: readonly Token[], procedure: Syntax, position: number): boolean {
  const nodes = nodesAround([procedure], position);
  const last = nodes[nodes.length - 1];
  if (nodes.some(({ kind }) => kind === "loop")) return false;
  return last.kind !== "simple" || split(tokens, last, "=", "<=").length > 1;
}

function outerReads(tokens: readonly Token[], subroutine: Syntax, signals: ReadonlySet<string>): string[] {
  const own = new Set([
    ...ownNames(tokens, subroutine),
    ...assignmentsIn(tokens, subroutine).map(({ variable }) => variable),
  ]);
  const names = namesIn(tokens, subroutine).map((position) => nameIn(tokens[position]));
  return names.filter((name) => signals.has(name) && !own.has(name));
}
