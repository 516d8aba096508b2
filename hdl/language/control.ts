import type { Block, MatchStatement, ModuleBuilder, WhenStatement } from "../elaboration/builder.js";
import { any, both, type Expression, equals, high, not } from "../elaboration/expression.js";
import { fail, report, requireBuilder, show } from "../elaboration/faults.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { Enum, UInt } from "../types.js";
import type { BoolLike } from "../values.js";
import { addCheck } from "./checks.js";
import { coerce, condition, familyOf, read } from "./operands.js";
import { Signal } from "./signal.js";

/** What a body may return: anything but a promise, since hardware is described all at once. */
// biome-ignore lint/suspicious/noConfusingVoidType: a plain `void` would let an async function through.
export type Synchronous = void | boolean | number | (object & { readonly then?: never });
/** The statements of one arm. */
export type Body = () => Synchronous;

/** A `when` that can go on. */
export interface WhenChain {
  /** Taken if its condition is high and no earlier one is. */
  elseWhen(condition: BoolLike, body: Body): WhenChain;
  /** Taken if no condition is high. */
  otherwise(body: Body): void;
}

/** Runs the user's function, and refuses anything else. */
export function runBody<Result>(body: () => Result, user: string): Result {
  if (typeof body !== "function") {
    const hint = "Wrap the statements in a function: () => { ... }.";
    fail({ code: "bad-argument", message: `The body of ${user} must be a function, but it is ${show(body)}.`, hint });
  }
  const returned = body();
  if (!(returned instanceof Promise)) return returned;
  // The rest of the body is bound to fail too, once it runs outside its module.
  returned.catch(() => {});
  const hint = "Hardware is described all at once. Await what you need before defining the module.";
  return fail({ code: "async-body", message: `The body of ${user} is async.`, hint });
}

/** Gathers the statements that `action` makes into a new block. */
export function inBlock(builder: ModuleBuilder, enable: Expression, action: () => void): Block {
  const parent = builder.block;
  const block: Block = { parent, enable, statements: [] };
  builder.block = block;
  try {
    action();
  } finally {
    builder.block = parent;
  }
  return block;
}

function arm(builder: ModuleBuilder, enable: Expression, label: string, body: Body, origin: Origin): Block {
  return inBlock(builder, enable, () => {
    if (builder.design.options.branches) addCheck("branch", high, [label], origin);
    runBody(body, label);
  });
}

/** Gates the `set`s, memory writes and checks in `body`. It builds hardware, so `body` always runs, once. */
export function when(test: BoolLike, body: Body): WhenChain {
  const builder = requireBuilder("when()");
  const outer = builder.block;
  const origin = captureOrigin(when, 1);
  const statement: WhenStatement = { kind: "when", arms: [], origin };
  outer.statements.push(statement);
  let remaining = outer.enable;

  const addArm = (label: string, given: unknown, action: Body, at: Origin): void => {
    const taken = condition(given, label);
    const block = arm(builder, both(remaining, taken), label, action, at);
    statement.arms.push({ condition: taken, block, origin: at });
    remaining = both(remaining, not(taken));
  };
  const requireOpen = (label: string): void => {
    if (requireBuilder(label).block === outer && !statement.otherwise) return;
    const message = `${label} does not follow an open when().`;
    fail({ code: "bad-argument", message, hint: "Chain it directly: when(a, f).elseWhen(b, g).otherwise(h)." });
  };
  const chain: WhenChain = {
    elseWhen(next, action) {
      requireOpen("elseWhen()");
      addArm("elseWhen()", next, action, captureOrigin(chain.elseWhen, 1));
      return chain;
    },
    otherwise(action) {
      requireOpen("otherwise()");
      statement.otherwise = arm(builder, remaining, "otherwise()", action, captureOrigin(chain.otherwise, 1));
    },
  };
  addArm("when()", test, body, origin);
  return chain;
}

/** The arms of a `match` on an enum: every name, or some of them and `otherwise`. */
export type EnumArms<Name extends string> =
  { readonly [Key in Name]: Body } | ({ readonly [Key in Name]?: Body } & { readonly otherwise: Body });

/**
 * Takes the arm that the value names. An enum needs every name or `otherwise`; an encoding with no name takes
 * `otherwise`, or failing that the last arm.
 */
export function match<Name extends string>(value: Enum<Name>, arms: EnumArms<NoInfer<Name>>): void;
export function match(value: UInt, arms: { readonly [key: number]: Body; readonly otherwise?: Body }): void;
export function match(value: unknown, given: object): void {
  const builder = requireBuilder("match()");
  if (!(value instanceof Signal) || !["enum", "uint"].includes(familyOf(value.type))) {
    const hint = "For a Bool, use when().";
    fail({ code: "wrong-type", message: `match() needs an enum or a UInt, but got ${show(value)}.`, hint });
  }
  const { otherwise, ...named } = given as Readonly<Record<string, Body>>;
  const labels = Object.keys(named);
  const origin = captureOrigin(match, 1);
  const subject = read(value);
  const enumeration = value.type.kind === "enum" ? value.type : undefined;
  const missing = enumeration?.names.filter((name) => !labels.includes(name)) ?? [];
  if (!otherwise && missing.length > 0) {
    const message = `The match on ${value.label()} has no arm for ${missing.map(show).join(", ")}.`;
    report({ code: "missing-arm", message, hint: "Add an arm for each, or an `otherwise`." });
  }
  const exhaustive = !otherwise && (enumeration !== undefined || labels.length === 2 ** value.width);
  const keys = labels.map((label) => coerce(value.type, enumeration ? label : numberIn(label), () => value.label()));
  const hits = keys.map((key) => equals(subject, key));
  const statement: MatchStatement = { kind: "match", subject, enumeration, arms: new Map(), origin };
  const { enable, statements } = builder.block;
  statements.push(statement);
  labels.forEach((label, position) => {
    const isFallback = exhaustive && position === labels.length - 1;
    const hasUnnamed = isFallback && labels.length < 2 ** value.width;
    const taken = hasUnnamed ? not(any(hits.slice(0, -1))) : hits[position];
    const block = arm(builder, both(enable, taken), `match() arm ${label}`, named[label], origin);
    statement.arms.set(keys[position].value ?? 0n, block);
    if (isFallback) statement.otherwise = block;
  });
  if (otherwise)
    statement.otherwise = arm(builder, both(enable, not(any(hits))), "match() otherwise", otherwise, origin);
}

function numberIn(label: string): bigint | string {
  return /^\d+$/.test(label) ? BigInt(label) : label;
}
