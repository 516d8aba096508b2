/** When a task runs, by the block that it stands in, or why it cannot. */
import { holds, isProcedural, nodesAround, type Span, type Syntax, split, walk } from "../../../sources/outline.js";
import { nameIn, type Token } from "../../../sources/tokens.js";
import { assignmentsIn, kindOf } from "../../text/assignments.js";
import { callAt } from "./statements.js";

export interface Occasion {
  /** Which of its block's events is the clock, where the others are asynchronous resets. */
  readonly clockIndex?: number;
  /** The position of the procedure that it runs in. */
  readonly block: number;
}

/** Completes "... is left out, since it". */
export type Hindrance = string;

const unsampled = "is in a combinational block, which simulators run as often as they like";
const stops = /^\$(error|fatal|finish|stop)$/;

export class Occasions {
  private readonly entered = new Set<Syntax>();
  private readonly timings = new Map<Syntax, Syntax[]>();

  /** `isBlind` tells an `if`, a `case` or a loop whose head cannot be worked out. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly isBlind: (node: Syntax) => boolean,
  ) {}

  /** Nothing, for a task in a subroutine that nobody calls. */
  of(task: Syntax, around: readonly Syntax[]): Occasion | Hindrance | undefined {
    if (!/^(module|macromodule|interface)$/.test(around[0]?.keyword ?? "")) return "is outside any module";
    if (/^\$f?strobe/.test(task.keyword) && this.readsPassingValue(task, around)) {
      return "shows a variable that is assigned with =, or is in a task";
    }
    const parent = around[around.length - 1];
    const isRare =
      task.kind === "assertion" ||
      around.some(({ kind, children }) => kind === "assertion" && children[1] && holds(children[1], task.at)) ||
      [task, ...(parent.kind === "block" ? parent.children : [])].some(({ keyword }) => stops.test(keyword));
    return this.at(task.at, [...around, task], isRare);
  }

  /** `isRare` is for what only happens along with a failure, and so may be sampled. */
  private at(position: number, path: readonly Syntax[], isRare: boolean): Occasion | Hindrance | undefined {
    const holder = path.findLast(isProcedural);
    if (path.some(this.isBlind)) return "depends on the time, or on another value that cannot be had here";
    if (!holder) return isRare || !path.some(({ kind }) => kind === "assertion") ? { block: position } : unsampled;
    const head = holder.keyword.startsWith("always") ? path.find(({ keyword }) => keyword === "@") : undefined;
    if (this.timingsIn(holder).some((node) => node !== head && node.start < position))
      return "comes after a delay or a wait";
    if (holder.kind === "subroutine") return this.inSubroutine(holder, path[0], isRare);
    const block = holder.at;
    if (holder.keyword === "initial") return { block };
    const events = head?.head ? this.eventsIn(head.head) : [];
    if (!events.some(({ start }) => /edge$/.test(this.tokens[start].text))) {
      return isRare ? { block } : unsampled;
    }
    const isPlain = (event: Span): boolean =>
      /^(pos|neg)edge$/.test(this.tokens[event.start].text) && split(this.tokens, event, "iff").length === 1;
    if (!events.every(isPlain)) return "is in a block that waits on more than plain edges";
    const choices = path.slice(path.indexOf(holder)).filter(({ kind }) => kind === "if");
    const clockIndex = this.clockAmong(events, choices, position);
    return clockIndex === undefined ? "runs when an asynchronous reset comes" : { block, clockIndex };
  }

  private inSubroutine(subroutine: Syntax, unit: Syntax, isRare: boolean): Occasion | Hindrance | undefined {
    const { tokens, entered } = this;
    const { start, end } = subroutine.head as Span;
    // A front end may work out a call as a constant, and pass over all that it does.
    const givesValue =
      subroutine.keyword === "function" && !tokens.slice(start, end).some(({ text }) => text === "void");
    if (entered.has(subroutine)) return undefined;
    entered.add(subroutine);
    const occasions: (Occasion | Hindrance)[] = [];
    for (let position = unit.start; position < unit.end; position++) {
      const isCall = nameIn(tokens[position]) === subroutine.name && tokens[position - 1].text !== ".";
      if (!isCall || holds(subroutine, position)) continue;
      const occasion = givesValue ? "is in a function" : this.at(position, nodesAround([unit], position), isRare);
      if (occasion) occasions.push(occasion);
    }
    entered.delete(subroutine);
    const hindrance = occasions.find((each) => typeof each === "string");
    if (hindrance) return hindrance;
    const withResets = (occasions as Occasion[]).filter(({ clockIndex }) => clockIndex !== undefined);
    const isMixed = withResets.some(({ clockIndex }) => clockIndex !== withResets[0].clockIndex);
    return isMixed
      ? "is called from blocks that list their clock and reset differently"
      : (withResets[0] ?? occasions[0]);
  }

  private timingsIn(holder: Syntax): Syntax[] {
    const timings =
      this.timings.get(holder) ?? Array.from(walk([holder]), ([node]) => node).filter(({ kind }) => kind === "timing");
    this.timings.set(holder, timings);
    return timings;
  }

  private eventsIn({ start, end }: Span): Span[] {
    return this.tokens[start].text === "(" ? split(this.tokens, { start: start + 1, end: end - 1 }, "or", ",") : [];
  }

  /** The event that is left when each `if` has tested one, if the position is in no arm of a reset. */
  private clockAmong(events: readonly Span[], choices: readonly Syntax[], position: number): number | undefined {
    const left = new Set(events);
    const textOf = ({ start, end }: Span): string[] => this.tokens.slice(start, end).map(({ text }) => text);
    for (const { head, children } of choices.slice(0, events.length - 1)) {
      const test = textOf(head as Span);
      const reset = [...left].find(({ start, end }) =>
        textOf({ start: start + 1, end }).every((each) => test.includes(each)),
      );
      if (!reset) return undefined;
      const [edge, ...name] = textOf(reset);
      const others = test.filter((text) => !name.includes(text));
      const inversions = others.filter((text) => /^(!|~|!==?|('[a-zA-Z]*)?0+)$/.test(text)).length;
      const isResetFirst =
        others.some((text) => /^[A-Za-z_]/.test(text)) || (inversions % 2 === 0) === (edge === "posedge");
      if (holds(children[0], position) === isResetFirst) return undefined;
      left.delete(reset);
    }
    return left.size === 1 ? events.findIndex((event) => left.has(event)) : undefined;
  }

  /** A probe has the values at its own place in the block, which for these are not those at the block's end. */
  private readsPassingValue({ at }: Syntax, around: readonly Syntax[]): boolean {
    const holder = around.findLast(isProcedural);
    if (holder?.kind !== "procedure") return true;
    const { start, end } = callAt(this.tokens, at);
    const read = new Set(this.tokens.slice(start, end).map(nameIn));
    const isClocked = kindOf(this.tokens, holder) === "clocked";
    return assignmentsIn(this.tokens, holder).some(
      ({ variable, isBlocking, position }) => isBlocking && read.has(variable) && (isClocked || position > at),
    );
  }
}
