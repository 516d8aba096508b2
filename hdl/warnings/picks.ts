/** Calls of `at` whose index cannot reach elements that nothing else reaches. */
import type { Cell, ShortPick } from "../elaboration/builder.js";
import { bitLength, type Expression } from "../elaboration/expression.js";
import { originalOf } from "../elaboration/stand-in.js";
import { countBits } from "../language/operands.js";
import { leavesOf } from "../language/shapes.js";
import { Signal } from "../language/signal.js";
import { append, type Body } from "./body.js";
import { type Finding, findingAt } from "./finding.js";

export function narrowIndices(body: Body): Finding[] {
  const picks = body.builder.shortPicks.filter(({ index }) => index.value === undefined);
  if (picks.length === 0) return [];
  const completion = new Completion(body);
  return picks
    .filter((pick) => !completion.covers(pick))
    .map(({ index: { width }, elements: { length }, origin }) =>
      findingAt("narrow-index", [origin], () => {
        const needed = bitLength(BigInt(length - 1));
        return {
          message: `This index has ${countBits(width)}, so at() reaches only ${2 ** width} of the ${length} elements.`,
          hint: `Give it ${needed} bits, or shorten the array. If only the first elements are meant, say .extend(${needed}).`,
        };
      }),
    );
}

/** What the rest of a module does with the elements that an index leaves out. */
class Completion {
  /** The cells that each index sets: `at(...).set` is a `when` for each element. */
  private readonly written = new Map<Expression, Set<Cell | undefined>>();
  /** The elements of each choice, by their number. */
  private readonly tables = new Map<number, (readonly Expression[])[]>();

  constructor(private readonly body: Body) {
    for (const { cell, block } of body.assignments) {
      const test = block.enable.op === "and" ? block.enable.args[1] : block.enable;
      if (test.op !== "eq") continue;
      const index = originalOf(test.args[0]);
      this.written.set(index, (this.written.get(index) ?? new Set()).add(cell));
    }
    for (const { op, args } of body.builder.values) {
      if (op !== "select") continue;
      // The fallback is the last element where the index can reach nothing else.
      const [, fallback, ...arms] = args;
      for (const table of [arms, [...arms, fallback]]) append(this.tables, table.length, table);
    }
  }

  covers({ index, elements }: ShortPick): boolean {
    const reach = 2 ** index.width;
    const left = elements.slice(reach).map(signalsOf);
    if (left.every((signals) => signals.length === 0)) return this.isWholeElsewhere(elements);
    const written = this.written.get(originalOf(index));
    const isWritten = signalsOf(elements[0]).some(({ cell }) => written?.has(cell));
    const isUsed = (signal: Signal): boolean =>
      isWritten ? this.changes(signal) : this.body.bitsRead(signal.expression) !== 0n;
    return left.every((signals) => signals.length === 0 || signals.some(isUsed));
  }

  /** Whether it is given more than a constant default. */
  private changes({ cell }: Signal): boolean {
    const assignments = cell ? this.body.assignmentsTo(cell) : [];
    return assignments.some(({ value, block }) => value.value === undefined || block !== cell?.block);
  }

  private isWholeElsewhere(elements: readonly unknown[]): boolean {
    const isSame = (arm: Expression, place: number): boolean => holds(arm, leavesOf(elements[place])[0]);
    return this.tables.get(elements.length)?.some((arms) => arms.every(isSame)) ?? false;
  }
}

function signalsOf(element: unknown): Signal[] {
  return leavesOf(element).filter(
    (leaf): leaf is Signal => leaf instanceof Signal && leaf.expression.value === undefined,
  );
}

/** Whether an arm of a choice is this element. */
function holds(arm: Expression, element: unknown): boolean {
  if (typeof element === "string") return arm.value === arm.enumeration?.encodings.get(element);
  const value = element instanceof Signal ? element.expression.value : element;
  const isInteger = typeof value === "bigint" || typeof value === "boolean" || Number.isInteger(value);
  return !isInteger || arm.value === BigInt.asUintN(arm.width, BigInt(value as bigint));
}
