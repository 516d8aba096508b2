/** Calls of `at` whose index cannot reach elements that nothing else reaches. */
import type { ShortPick } from "../elaboration/builder.js";
import { bitLength, type Expression } from "../elaboration/expression.js";
import { countBits } from "../language/operands.js";
import { leavesOf } from "../language/shapes.js";
import { Signal } from "../language/signal.js";
import type { Body } from "./body.js";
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
  /** The first leaf that each index sets: `at(...).set` is a `when` for each element. */
  private readonly written = new Map<Expression, Set<unknown>>();
  /** The constants that each choice holds. */
  private readonly tables = new Set<string>();

  constructor(private readonly body: Body) {
    for (const { cell, block } of body.assignments) {
      const test = block.enable.op === "and" ? block.enable.args[1] : block.enable;
      if (test.op !== "eq") continue;
      this.written.set(test.args[0], (this.written.get(test.args[0]) ?? new Set()).add(cell));
    }
    for (const { op, args } of body.builder.values) {
      if (op !== "select") continue;
      const arms = args.slice(2).map(({ value }) => value);
      this.tables.add(arms.join()).add([...arms, args[1].value].join());
    }
  }

  covers({ index, elements }: ShortPick): boolean {
    const reach = 2 ** index.width;
    const [reached, left] = [elements.slice(0, reach), elements.slice(reach)].map((part) =>
      leavesOf(part).filter((leaf): leaf is Signal => leaf instanceof Signal && leaf.expression.value === undefined),
    );
    if (left.length === 0) return this.isWholeElsewhere(elements);
    const isWritten = reached.some(({ cell }) => this.written.get(index)?.has(cell));
    const isRead = (leaf: Signal): boolean => this.body.bitsRead(leaf.expression) !== 0n;
    const changes = ({ cell }: Signal): boolean =>
      cell !== undefined &&
      this.body.assignmentsTo(cell).some(({ value, block }) => value.value === undefined || block !== cell.block);
    return elements
      .slice(reach)
      .every((element) =>
        leavesOf(element).some((leaf) => leaf instanceof Signal && (isWritten ? changes : isRead)(leaf)),
      );
  }

  private isWholeElsewhere(elements: readonly unknown[]): boolean {
    return this.tables.has(elements.map((each) => (each instanceof Signal ? each.expression.value : each)).join());
  }
}
