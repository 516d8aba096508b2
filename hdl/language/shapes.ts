/** Walks over structs and vectors, whose values are plain objects and arrays. */

import { concat, constant, type Expression, slice } from "../elaboration/expression.js";
import { fail } from "../elaboration/faults.js";
import { show } from "../show.js";
import { spellPath } from "../source/names.js";
import {
  checkedWidth,
  describeType,
  type LeafType,
  type PortType,
  requireType,
  type Type,
  unflipped,
} from "../types.js";
import { capital, coerce, computed, PendingChoice, type Place, result } from "./operands.js";
import { Signal } from "./signal.js";

export type Step = string | number;
export type Aggregate = Readonly<Record<Step, unknown>> & { readonly [flippedSteps]?: ReadonlySet<Step> };

/** Marks the fields that flow backwards. It is an enumerable symbol so that a spread keeps it and a loop skips it. */
export const flippedSteps: unique symbol = Symbol("flipped");

export function isAggregate(value: unknown): value is Aggregate {
  return typeof value === "object" && value !== null && !(value instanceof Signal || value instanceof PendingChoice);
}

export function stepsOf(value: Aggregate): Step[] {
  return Array.isArray(value) ? [...value.keys()] : Object.keys(value);
}

/** An array or an object with these steps. */
export function assemble(isArray: boolean, steps: readonly Step[], part: (step: Step) => unknown): Aggregate {
  return (isArray ? steps.map(part) : Object.fromEntries(steps.map((step) => [step, part(step)]))) as Aggregate;
}

export function withFlips(value: Aggregate, flips: ReadonlySet<Step> | undefined): Aggregate {
  return flips?.size ? Object.assign(value, { [flippedSteps]: flips }) : value;
}

function partsOf(type: PortType): Map<Step, PortType> | undefined {
  if (type.kind === "struct") return new Map(Object.entries(type.fields));
  return type.kind === "vec"
    ? new Map(Array.from({ length: type.length }, (_, step) => [step, type.element]))
    : undefined;
}

/** A value of `type`, made leaf by leaf, lowest first. `flipped` says whether the leaf flows against the whole. */
export function build(
  type: PortType,
  leaf: (type: LeafType, path: readonly Step[], flipped: boolean) => unknown,
  path: readonly Step[] = [],
  flipped = false,
): unknown {
  const reversed = flipped !== Boolean(type.flipped);
  const parts = partsOf(type);
  if (!parts) return leaf(unflipped(type) as LeafType, path, reversed);
  const steps = [...parts.keys()];
  const value = assemble(type.kind === "vec", steps, (step) =>
    build(parts.get(step) as PortType, leaf, [...path, step], reversed),
  );
  return Object.freeze(withFlips(value, new Set(steps.filter((step) => parts.get(step)?.flipped))));
}

/** Refuses a type that cannot be stored or packed. */
export function requireData(given: unknown, user: string): Type {
  const type = requireType(given, `The type of ${user}`);
  const parts = type.kind === "vec" ? [type.element] : type.kind === "struct" ? Object.values(type.fields) : [];
  for (const part of parts) requireData(part, user);
  if (!type.flipped && type.kind !== "clock") return type as Type;
  return fail({
    code: "bad-type",
    message: `The type of ${user} holds ${type.flipped ? "a flipped" : "a"} ${describeType(type)}, which is not data.`,
    hint: type.flipped
      ? "Keep the payload alone, or use Valid() in place of Decoupled()."
      : "Pass clocks through ports and wires.",
  });
}

/** The place of one part of a value. */
export function within(place: Place, step: Step): Place {
  return () => {
    const whole = place();
    return whole.endsWith("`") ? `${whole.slice(0, -1)}${spellPath([step])}\`` : `${whole} at \`${spellPath([step])}\``;
  };
}

export function hasNoBits(value: unknown): boolean {
  return leavesOf(value).every((leaf) => leaf instanceof Signal && leaf.width === 0);
}

/** Refuses a value that does not have exactly these elements, or these fields apart from any of no bits. */
export function requireShape(
  isArray: boolean,
  steps: readonly Step[],
  value: unknown,
  place: Place,
  isEmpty: (step: Step) => boolean = () => false,
): Aggregate {
  const sameKind = isAggregate(value) && Array.isArray(value) === isArray;
  const given = sameKind ? stepsOf(value) : [];
  if (sameKind && given.length === steps.length && steps.every((step) => step in value)) return value;
  const wanted = isArray ? `an array of ${steps.length}` : `{ ${steps.join(", ")} }`;
  const isStruct = sameKind && !isArray;
  const missing = isStruct ? steps.filter((step) => !(step in value || isEmpty(step))) : [];
  const extra = isStruct ? given.filter((step) => !(steps.includes(step) || hasNoBits(value[step]))) : [];
  if (isStruct && missing.length === 0 && extra.length === 0) return value;
  const fixes = [missing.length > 0 && `add ${missing.join(", ")}`, extra.length > 0 && `remove ${extra.join(", ")}`];
  return fail({
    code: "wrong-shape",
    message: `Expected ${wanted} for ${place()}, but got ${show(value)}.`,
    hint: isStruct
      ? `${capital(fixes.filter(Boolean).join(" and "))}.`
      : "Give every part. zero(type) makes a value of zeros, and unpack(type, bits) makes one from bits.",
  });
}

/** The bits of each leaf of `type`, lowest first, from a value or literal of that shape. */
export function fitLeaves(type: PortType, value: unknown, place: Place): Expression[] {
  const parts = partsOf(type);
  if (!parts) return [coerce(type as LeafType, value, place)];
  const whole = requireShape(
    type.kind === "vec",
    [...parts.keys()],
    value,
    place,
    (step) => parts.get(step)?.width === 0,
  );
  return [...parts].flatMap(([step, part]) =>
    fitLeaves(
      part,
      step in whole ? whole[step] : build(part, (leaf) => computed(leaf, constant(0, 0n))),
      within(place, step),
    ),
  );
}

/** The leaves of a value, lowest first. */
export function leavesOf(value: unknown): unknown[] {
  return isAggregate(value) ? stepsOf(value).flatMap((step) => leavesOf(value[step])) : [value];
}

/** One word from leaves given lowest first. */
export function joinLeaves(leaves: readonly Expression[]): Expression {
  checkedWidth(leaves.reduce((sum, leaf) => sum + leaf.width, 0));
  return concat(leaves.toReversed());
}

/** A value of `type` whose leaves are slices of one word. */
export function splitWord(type: PortType, word: Expression): unknown {
  let low = 0;
  return build(type, (leaf) => {
    low += leaf.width;
    return result(leaf, slice(word, low - leaf.width, leaf.width));
  });
}
