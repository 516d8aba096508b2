/** Keeps each operator's result with its call, so that the name which the source gives it can be found later. */
import { definitionOf } from "../language/module.js";
import { isAggregate, type Step, stepsOf } from "../language/shapes.js";
import { Signal } from "../language/signal.js";
import { valueOrigin } from "../source/names.js";
import type { Origin } from "../source/origin.js";
import type { LeafType } from "../types.js";
import { activeBuilder, type Design, type ElaborateOptions, type ModuleBuilder } from "./builder.js";
import type { Expression } from "./expression.js";
import { originalOf, standIn } from "./stand-in.js";

type Entry = (...args: never[]) => unknown;

export interface NotingOptions extends ElaborateOptions {
  /**
   * Under `valueOrigins`, the calls after this many in a design get `unplaced` as their origin. So do all in a module
   * with `generatorOptions`, whose body depends on those alone, and so can always be run again.
   */
  readonly mostOrigins?: number;
}

/** A call, and a leaf of its result. */
interface Place {
  readonly origin: Origin;
  readonly path: readonly Step[];
}

/** A leaf that a call gave. Unless it is a constant, no other has the same `expression`. */
export interface NotedValue extends Place {
  readonly type: LeafType;
  readonly expression: Expression;
}

/** The origin of a call whose place was not captured. No node of a netlist has it. */
export const unplaced: Origin = {};

const whole: readonly Step[] = [];
const nowhere: Place = { origin: unplaced, path: whole };
const notes = new WeakMap<ModuleBuilder, NotedValue[]>();
const families = new WeakMap<ModuleBuilder, Origin[]>();
const captured = new WeakMap<Design, number>();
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
  if (isNoting(builder)) note(builder, placeOf(builder, entry), type, expression);
  return expression;
}

/** Runs an operator that makes several results, or a struct or vector of them, and notes only what it returns. */
export function asOneValue<Value>(entry: Entry, make: () => Value): Value {
  const builder = activeBuilder();
  if (!builder || !isNoting(builder)) return make();
  const place = placeOf(builder, entry);
  isInside = true;
  try {
    const value = make();
    noteLeaves(builder, value, place);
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
  if (place) note(builder, place, type, expression);
  return expression;
}

function isNoting(builder: ModuleBuilder): boolean {
  return builder.design.options.valueOrigins === true && !isInside;
}

function placeOf(builder: ModuleBuilder, entry: Entry): Place {
  const { design, translating } = builder;
  if (translating) return { origin: translating, path: whole };
  const { mostOrigins } = design.options as NotingOptions;
  const count = captured.get(design) ?? 0;
  if (mostOrigins !== undefined && (count === mostOrigins || definitionOf(builder.module).generatorOptions))
    return nowhere;
  captured.set(design, count + 1);
  const siblings = families.get(builder) ?? [];
  families.set(builder, siblings);
  return { origin: valueOrigin(siblings, entry), path: whole };
}

function keep(builder: ModuleBuilder, expression: Expression): Expression {
  if (expression.value !== undefined) return expression;
  const isSignal = expression.op === "signal";
  if (!isSignal) builder.values.push(expression);
  const isTaken = builder.design.options.valueOrigins && (isSignal || expression.origin !== undefined);
  return isTaken ? standIn(expression, expression) : expression;
}

function noteLeaves(builder: ModuleBuilder, value: unknown, place: Place): void {
  if (isAggregate(value)) {
    for (const step of stepsOf(value)) noteLeaves(builder, value[step], { ...place, path: [...place.path, step] });
  } else if (!(value instanceof Signal)) choices.set(value as object, place);
  else if (!value.cell) note(builder, place, value.type, value.expression);
}

function note(builder: ModuleBuilder, { origin, path }: Place, type: LeafType, expression: Expression): void {
  const value: NotedValue = { origin, path, type, expression };
  if (notes.get(builder)?.push(value) === undefined) notes.set(builder, [value]);
  if (expression.value !== undefined) return;
  // Passes keep only a node's origin, so that must tell the leaves of one call apart.
  expression.origin = path.length === 0 || origin === unplaced ? origin : copyOf(origin);
  const original = originalOf(expression);
  if (original.op !== "signal") original.origin ??= expression.origin;
}

function copyOf(origin: Origin): Origin {
  return {
    location: origin.location,
    get stack() {
      return origin.stack;
    },
  };
}
