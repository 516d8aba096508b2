import type { MatchStatement, ModuleBuilder, Pattern, WhenStatement } from "../elaboration/builder.js";
import { any, both, equals, not } from "../elaboration/expression.js";
import { fail, report, requireBuilder } from "../elaboration/faults.js";
import { show } from "../show.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { Enum, UInt } from "../types.js";
import { type Body, runArm } from "./control.js";
import { coerce, familyOf, read } from "./operands.js";
import { covers, fitsPattern, overlaps, parsePattern } from "./patterns.js";
import { Signal } from "./signal.js";

/** The arms of a `match` on an enum: every name, or some of them and `otherwise`. */
export type EnumArms<Name extends string> =
  { readonly [Key in Name]: Body } | ({ readonly [Key in Name]?: Body } & { readonly otherwise: Body });

/** The arms of a `match` on a `UInt`. A key of digits alone is decimal, so a pattern needs a `?`, `_`, space or `0b`. */
export interface NumberArms {
  readonly [key: number]: Body;
  readonly [pattern: `${string}${"?" | "_" | " "}${string}` | `0b${string}`]: Body;
  readonly otherwise?: Body;
}

type Arms = Readonly<Record<string, Body>>;

/**
 * Takes the arm that the value names. An enum needs every name or `otherwise`; an encoding with no name takes
 * `otherwise`, or failing that the last arm. On a `UInt`, numbers are tried first, and then patterns as they are written.
 */
export function match<Name extends string>(value: Enum<Name>, arms: EnumArms<NoInfer<Name>>): void;
export function match(value: UInt, arms: { readonly [key: number]: Body; readonly otherwise?: Body }): void;
export function match(value: UInt, arms: NumberArms): void;
export function match(value: unknown, given: object): void {
  const builder = requireBuilder("match()");
  if (!(value instanceof Signal) || !["enum", "uint"].includes(familyOf(value.type))) {
    const hint = "For a Bool, use when().";
    fail({ code: "wrong-type", message: `match() needs an enum or a UInt, but got ${show(value)}.`, hint });
  }
  const { otherwise, ...named } = given as Arms;
  const hasPatterns = value.type.kind === "uint" && !Object.keys(named).every(isDecimal);
  (hasPatterns ? matchPatterns : matchKeys)(builder, value, named, otherwise, captureOrigin(match, 1));
}

function isDecimal(label: string): boolean {
  return /^\d+$/.test(label);
}

/** Whether a decimal key would be a pattern of another value if it began with `0b`. */
function looksBinary(label: string, { width }: Signal): boolean {
  return label.length === width && /^[01]+$/.test(label) && BigInt(label) > 1n;
}

function numberIn(label: string, value: Signal, refusesLookalike: boolean): bigint {
  if (refusesLookalike && looksBinary(label, value)) {
    const message = `The arm ${show(label)} looks like bits, but a key of digits alone is a decimal number.`;
    fail({ code: "bad-pattern", message, hint: `Write "0b${label}".` });
  }
  return coerce(value.type, BigInt(label), () => value.label()).value ?? 0n;
}

function matchKeys(
  builder: ModuleBuilder,
  value: Signal,
  named: Arms,
  otherwise: Body | undefined,
  origin: Origin,
): void {
  const labels = Object.keys(named);
  const subject = read(value);
  const enumeration = value.type.kind === "enum" ? value.type : undefined;
  const missing = enumeration?.names.filter((name) => !labels.includes(name)) ?? [];
  if (!otherwise && missing.length > 0) {
    const message = `The match on ${value.label()} has no arm for ${missing.map(show).join(", ")}.`;
    report({ code: "missing-arm", message, hint: "Add an arm for each, or an `otherwise`." });
  }
  const exhaustive = !otherwise && (enumeration !== undefined || labels.length === 2 ** value.width);
  const keys = labels.map((label) => {
    const key = enumeration ? label : numberIn(label, value, BigInt(label) >> BigInt(value.width) > 0n);
    return coerce(value.type, key, () => value.label());
  });
  const hits = keys.map((key) => equals(subject, key));
  const binaryLookalikes = enumeration ? [] : labels.filter((label) => looksBinary(label, value));
  const statement: MatchStatement = { kind: "match", subject, enumeration, arms: new Map(), binaryLookalikes, origin };
  const { enable, statements } = builder.block;
  statements.push(statement);
  for (const [position, label] of labels.entries()) {
    const isFallback = exhaustive && position === labels.length - 1;
    const hasUnnamed = isFallback && labels.length < 2 ** value.width;
    const taken = hasUnnamed ? not(any(hits.slice(0, -1))) : hits[position];
    const block = runArm(builder, both(enable, taken), `match() arm ${label}`, named[label], origin);
    statement.arms.set(keys[position].value ?? 0n, block);
    if (isFallback) statement.otherwise = block;
  }
  if (otherwise) {
    statement.otherwise = runArm(builder, both(enable, not(any(hits))), "match() otherwise", otherwise, origin);
  }
}

function matchPatterns(
  builder: ModuleBuilder,
  value: Signal,
  named: Arms,
  otherwise: Body | undefined,
  origin: Origin,
): void {
  const labels = Object.keys(named);
  const mask = BigInt.asUintN(value.width, -1n);
  // JavaScript lists most numbers first, wherever they were written. Here all are, so that there is one rule.
  const patterns: Pattern[] = [
    ...labels.filter(isDecimal).map((text) => ({ text, mask, bits: numberIn(text, value, true) })),
    ...labels.filter((label) => !isDecimal(label)).map((label) => parsePattern(label, value)),
  ];
  const subject = read(value);
  const hits = new Map(patterns.map((pattern) => [pattern, fitsPattern(subject, pattern)]));
  const isComplete = !otherwise && covers(patterns, { mask: 0n, bits: 0n });
  const statement: WhenStatement = { kind: "when", subject, arms: [], origin };
  const { enable, statements } = builder.block;
  statements.push(statement);
  const earlier: Pattern[] = [];
  for (const [pattern, condition] of hits) {
    const rivals = earlier.filter((each) => overlaps(each, pattern));
    if (covers(rivals, pattern)) reportHidden(pattern, rivals);
    const taken = both(condition, not(any(rivals.flatMap((rival) => hits.get(rival) ?? []))));
    const block = runArm(builder, both(enable, taken), `match() arm ${pattern.text}`, named[pattern.text], origin);
    earlier.push(pattern);
    if (isComplete && earlier.length === patterns.length) statement.otherwise = block;
    else statement.arms.push({ condition, pattern, block, origin });
  }
  if (otherwise) {
    const taken = not(any([...hits.values()]));
    statement.otherwise = runArm(builder, both(enable, taken), "match() otherwise", otherwise, origin);
  }
}

const mostRivalsShown = 4;

function reportHidden(pattern: Pattern, rivals: readonly Pattern[]): void {
  const alone = rivals.find((rival) => covers([rival], pattern));
  const names = (alone ? [alone] : rivals).map(({ text }) => show(text));
  const list = names.slice(0, mostRivalsShown).join(", ") + (names.length > mostRivalsShown ? " and others" : "");
  report({
    code: "hidden-arm",
    message: `The arm ${show(pattern.text)} can never be taken: all of its values go to ${list}.`,
    hint: "Numbers are tried first, and then patterns as they are written. Move it up, or remove it.",
  });
}
