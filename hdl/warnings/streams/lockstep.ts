/** Streams that need no fork or join, as they can never be out of step. */
import type { Cell, InstanceDeclaration } from "../../elaboration/builder.js";
import type { Expression } from "../../elaboration/expression.js";
import { type Handshakes, longestSearch } from "./handshakes.js";

type Pair = readonly [Expression | Cell, Expression | Cell];

/** Whether two values are the same logic, or come from like children whose handshakes are driven alike. */
export function inLockstep(handshakes: Handshakes, ...start: Pair): boolean {
  const assumed = new Map<Cell, Cell>();
  const pairs: Pair[] = [start];
  for (const pair of pairs) {
    const [first, second] = pair.map((each) => ("op" in each ? (each.cell ?? each) : each));
    if (first === second || assumed.get(first as Cell) === second) continue;
    if (!("op" in first) && !("op" in second)) assumed.set(first, second);
    const parts = partsOf(handshakes, first, second);
    if (!parts || pairs.length + parts.length > longestSearch) return false;
    pairs.push(...parts);
  }
  return true;
}

/** What must be alike for two things to be. Nothing if they differ outright. */
function partsOf(handshakes: Handshakes, first: Expression | Cell, second: Expression | Cell): Pair[] | undefined {
  const [left, right] = [first, second].map((each) => ("op" in each ? undefined : soleValue(handshakes, each)));
  if (left || right) return [[left ?? first, right ?? second]];
  if ("op" in first && "op" in second) {
    return operationOf(first) === operationOf(second) ? zip(first.args, second.args) : undefined;
  }
  if ("op" in first || "op" in second) return undefined;
  if (first.role !== second.role || first.role === "input" || first.role === "readData") return undefined;
  if (first.role === "childOutput") return childInputs(handshakes, first, second);
  if (first.register?.init !== second.register?.init) return undefined;
  const [own, other] = [first, second].map((cell) =>
    handshakes.live(cell).flatMap(({ value, block }) => [value, block.enable]),
  );
  return zip(own, other);
}

function soleValue(handshakes: Handshakes, cell: Cell): Expression | undefined {
  const live = handshakes.live(cell);
  return live.length === 1 && !cell.register ? live[0].value : undefined;
}

function operationOf({ op, width, value, low, keys }: Expression): string {
  return `${op} ${width} ${value} ${low} ${keys}`;
}

function childInputs(handshakes: Handshakes, first: Cell, second: Cell): Pair[] | undefined {
  const [left, right] = [first, second].map((cell) => handshakes.instanceOf(cell));
  if (!left || !right || `${first.path}` !== `${second.path}`) return undefined;
  const [own, other] = [left, right].map(({ module }) => handshakes.body.builder.design.modules[module]);
  const isAlike =
    own === other ||
    (own.name === other.name &&
      own.signals.length === other.signals.length &&
      own.signals.every(({ width }, index) => width === other.signals[index].width));
  const inputs = ({ connections }: InstanceDeclaration): Cell[] =>
    connections.filter((cell) => cell.role === "childInput" && handshakes.mates.has(cell));
  return isAlike ? zip(inputs(left), inputs(right)) : undefined;
}

function zip(first: readonly Pair[0][], second: readonly Pair[0][]): Pair[] | undefined {
  return first.length === second.length ? first.map((each, index) => [each, second[index]]) : undefined;
}
