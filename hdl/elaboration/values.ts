/** Keeps each operator's result with its call, so that the name which the source gives it can be found later. */
import { isAggregate, type Step, stepsOf } from "../language/shapes.js";
import { Signal } from "../language/signal.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { LeafType } from "../types.js";
import { activeBuilder, type ModuleBuilder } from "./builder.js";
import type { Expression } from "./expression.js";
import { originalOf, standIn } from "./stand-in.js";

type Entry = (...args: never[]) => unknown;

/** Where a leaf is in the result of a call. */
interface Place {
  readonly origin: Origin;
  readonly path: readonly Step[];
}

/** A leaf that a call gave. Unless it is a constant, no other has the same `expression`. */
export interface NotedValue extends Place {
  readonly type: LeafType;
  readonly expression: Expression;
}

const whole: readonly Step[] = [];
const notes = new WeakMap<ModuleBuilder, NotedValue[]>();
const choices = new WeakMap<object, Place>();
/** Whether results are now only steps on the way to another. */
let isInside = false;

/** In the order of the calls. There are none without `valueOrigins`. */
export function notedValues(builder: ModuleBuilder): readonly NotedValue[] {
  return notes.get(builder) ?? [];
}

/** Notes what an operator gives, and returns the expression that its result must hold. */
export function noteResult(type: LeafType, given: Expression, entry: Entry): Expression {
  const builder = activeBuilder();
  if (!builder) return given;
  const expression = keep(builder, given);
  if (isNoting(builder)) note(builder, { origin: originOf(entry), path: whole, type, expression });
  return expression;
}

/** Runs an operator that makes several results, or a struct or vector of them, and notes only what it returns. */
export function asOneValue<Value>(entry: Entry, make: () => Value): Value {
  const builder = activeBuilder();
  if (!builder || !isNoting(builder)) return make();
  const origin = originOf(entry);
  isInside = true;
  try {
    const value = make();
    noteLeaves(builder, value, origin, whole);
    return value;
  } finally {
    isInside = false;
  }
}

/** Notes a choice of enum names once a use has given it a type, and returns the expression that this use must hold. */
export function noteChoice(choice: object, type: LeafType, given: Expression): Expression {
  const builder = activeBuilder();
  if (!builder) return given;
  const expression = keep(builder, given);
  const place = choices.get(choice);
  if (place) note(builder, { ...place, type, expression });
  return expression;
}

function isNoting(builder: ModuleBuilder): boolean {
  return builder.design.options.valueOrigins === true && !isInside;
}

function originOf(entry: Entry): Origin {
  return captureOrigin(entry, 8);
}

function keep(builder: ModuleBuilder, expression: Expression): Expression {
  if (expression.value !== undefined) return expression;
  const isSignal = expression.op === "signal";
  if (!isSignal) builder.values.push(expression);
  const isTaken = builder.design.options.valueOrigins && (isSignal || expression.origin !== undefined);
  return isTaken ? standIn(expression, expression) : expression;
}

function noteLeaves(builder: ModuleBuilder, value: unknown, origin: Origin, path: readonly Step[]): void {
  if (isAggregate(value)) for (const step of stepsOf(value)) noteLeaves(builder, value[step], origin, [...path, step]);
  else if (!(value instanceof Signal)) choices.set(value as object, { origin, path });
  else if (!value.cell) note(builder, { origin, path, type: value.type, expression: value.expression });
}

function note(builder: ModuleBuilder, value: NotedValue): void {
  const { expression, origin, path } = value;
  if (notes.get(builder)?.push(value) === undefined) notes.set(builder, [value]);
  if (expression.value !== undefined) return;
  // Passes keep only a node's origin, so that must tell the leaves of one call apart.
  expression.origin = path.length === 0 ? origin : copyOf(origin);
  const original = originalOf(expression);
  if (original.op !== "signal") original.origin ??= expression.origin;
}

function copyOf(origin: Origin): Origin {
  return {
    get stack() {
      return origin.stack;
    },
  };
}
