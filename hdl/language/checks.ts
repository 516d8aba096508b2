/** Statements that watch the hardware and build none. They are gated by `when`, and off in reset. */

import type { CheckDeclaration, MessagePart } from "../elaboration/builder.js";
import { both, type Expression, high } from "../elaboration/expression.js";
import { fail, requireBuilder } from "../elaboration/faults.js";
import { show } from "../show.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { BoolLike } from "../values.js";
import { outOfReset } from "./domain.js";
import { isFixedSignal } from "./fixed/operands.js";
import { condition, read } from "./operands.js";
import { isAggregate, stepsOf } from "./shapes.js";
import { Signal } from "./signal.js";

export function addCheck(
  kind: CheckDeclaration["kind"],
  test: Expression,
  message: readonly MessagePart[],
  origin: Origin,
): void {
  const { checks, domain, block } = requireBuilder(kind === "printf" ? "printf" : `${kind}()`);
  checks.push({ kind, domain, enable: both(block.enable, outOfReset(domain)), condition: test, message, origin });
}

/** Fails the simulation, or a proof, on any edge where the condition is low. */
export function assert(test: BoolLike, message = ""): void {
  addCheck("assert", condition(test, "assert()"), [`${message}`], captureOrigin(assert));
}

/** A promise about the inputs. A proof relies on it; a simulation fails where it is broken. */
export function assume(test: BoolLike, message = ""): void {
  addCheck("assume", condition(test, "assume()"), [`${message}`], captureOrigin(assume));
}

/** Something that should be able to happen. A simulation counts it; a proof looks for a way to reach it. */
export function cover(test: BoolLike, message = ""): void {
  addCheck("cover", condition(test, "cover()"), [`${message}`], captureOrigin(cover, 1));
}

/**
 * Prints a line on each edge: printf`state ${state} at 0x${address}`. A value is decimal, or hexadecimal after `0x`,
 * or binary after `0b`. An enum prints its name, and a fixed-point value a fraction, such as `-3/256`.
 */
export function printf(text: TemplateStringsArray, ...values: readonly unknown[]): void {
  if (!Array.isArray(text)) {
    // biome-ignore lint/suspicious/noTemplateCurlyInString: the hint shows a template.
    const hint = "It is a tagged template, with no brackets: printf`count is ${count}`.";
    fail({ code: "bad-argument", message: `printf was called with ${show(text)}.`, hint });
  }
  const parts = text.flatMap((piece: string, position) => {
    if (position === values.length) return [piece.replace(/\n$/, "")];
    return [piece, ...format(values[position], piece.endsWith("0x") ? 16 : piece.endsWith("0b") ? 2 : 10)];
  });
  addCheck(
    "printf",
    high,
    parts.filter((part) => part !== ""),
    captureOrigin(printf, 1),
  );
}

function format(value: unknown, radix: 2 | 10 | 16): MessagePart[] {
  if (isFixedSignal(value) && radix === 10 && value.type.fractionBits !== 0) {
    const { fractionBits } = value.type;
    const scale = `${fractionBits > 0 ? "/" : "*"}${1n << BigInt(Math.abs(fractionBits))}`;
    return [{ value: read(value), type: value.type, radix }, scale];
  }
  if (value instanceof Signal) return [value.width === 0 ? "0" : { value: read(value), type: value.type, radix }];
  if (typeof value === "number" || typeof value === "bigint") return [value.toString(radix)];
  if (!isAggregate(value)) return [String(value)];
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const fields = stepsOf(value).flatMap((step, position) => [
    `${position > 0 ? ", " : ""}${typeof step === "string" ? `${step}: ` : ""}`,
    ...format(value[step], radix),
  ]);
  return [open, ...fields, close];
}
