/**
 * An operator may give back its argument, or look through it, as a slice of a slice does. The netlist is the better for
 * that, but a test that forces a named value must reach its readers and no others. A stand-in serves both.
 */
import type { Expression } from "./expression.js";

interface StandIn extends Expression {
  readonly original: Expression;
  readonly written: Expression;
}

/** Another object that is one node with `expression`, and keeps the logic that the source wrote for it. */
export function standIn(expression: Expression, written: Expression): Expression {
  const copy: StandIn = { ...expression, origin: undefined, original: originalOf(expression), written };
  return copy;
}

/** What the netlist has for an expression. */
export function originalOf(expression: Expression): Expression {
  return (expression as Partial<StandIn>).original ?? expression;
}

/** What the source wrote, if this is a stand-in. */
export function writtenFor(expression: Expression): Expression | undefined {
  return (expression as Partial<StandIn>).written;
}

/** `part` holds the bits of `whole` from `low` up, taken straight from where `whole` has them. */
export function partOf(whole: Expression, low: number, part: Expression): Expression {
  const mayBeNamed = whole.origin !== undefined || writtenFor(whole) !== undefined;
  return mayBeNamed && part.width > 0 ? standIn(part, { op: "slice", width: part.width, args: [whole], low }) : part;
}
