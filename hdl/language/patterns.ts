/** Bit patterns with don't-cares, such as `"10??_0011"`. */

import type { Pattern } from "../elaboration/builder.js";
import { any, apply, constant, type Expression, equals, high } from "../elaboration/expression.js";
import { fail } from "../elaboration/faults.js";
import { show } from "../show.js";
import { Bool } from "../types.js";
import { countBits, read, requireKind, result } from "./operands.js";
import type { Signal } from "./signal.js";

type Cube = Pick<Pattern, "mask" | "bits">;

export function parsePattern(text: unknown, subject: Signal): Pattern {
  const digits = typeof text === "string" ? text.replace(/^0b|[_ ]/g, "") : undefined;
  if (digits === undefined || /[^01?]/.test(digits)) {
    return fail({
      code: "bad-pattern",
      message: `${show(text)} is not a pattern of bits.`,
      hint: 'Write a string of 0, 1 and ? for either, highest bit first, as in "10??_0011".',
    });
  }
  if (digits.length !== subject.width) {
    fail({
      code: "bad-pattern",
      message: `The pattern ${show(text)} has ${countBits(digits.length)}, but ${subject.label()} has ${subject.width}.`,
      hint: "Give every bit, with ? for those that do not matter.",
    });
  }
  return {
    text: text as string,
    mask: BigInt(`0b0${digits.replaceAll("0", "1").replaceAll("?", "0")}`),
    bits: BigInt(`0b0${digits.replaceAll("?", "0")}`),
  };
}

export function fitsPattern(subject: Expression, { mask, bits }: Cube): Expression {
  const { width } = subject;
  if (mask === 0n) return high;
  const isWhole = mask === BigInt.asUintN(width, -1n);
  return equals(isWhole ? subject : apply("and", width, [subject, constant(width, mask)]), constant(width, bits));
}

export function matchesAny(value: Signal, patterns: readonly unknown[]): Signal {
  requireKind(value, "matches", "uint");
  const subject = read(value);
  return result(Bool, any(patterns.map((text) => fitsPattern(subject, parsePattern(text, value)))));
}

/** Whether some value fits both. */
export function overlaps(first: Cube, second: Cube): boolean {
  return ((first.bits ^ second.bits) & first.mask & second.mask) === 0n;
}

/** Whether every value that fits `region` fits one of the patterns. It halves the region until each part is settled. */
export function covers(patterns: readonly Cube[], region: Cube): boolean {
  const parts = [{ part: region, candidates: patterns }];
  for (let next = parts.pop(); next; next = parts.pop()) {
    const { part } = next;
    const candidates = next.candidates.filter((pattern) => overlaps(pattern, part));
    if (candidates.length === 0) return false;
    // The pattern with the fewest bits left to test is the quickest to settle.
    const untested = candidates
      .map(({ mask }) => mask & ~part.mask)
      .reduce((fewest, mask) => (countOnes(mask) < countOnes(fewest) ? mask : fewest));
    if (untested === 0n) continue;
    const bit = untested & -untested;
    for (const bits of [part.bits, part.bits | bit]) parts.push({ part: { mask: part.mask | bit, bits }, candidates });
  }
  return true;
}

function countOnes(mask: bigint): number {
  return mask.toString(2).replaceAll("0", "").length;
}
