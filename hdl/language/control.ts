import type { Block, ModuleBuilder, WhenArm, WhenStatement } from "../elaboration/builder.js";
import { both, type Expression, high, not } from "../elaboration/expression.js";
import { fail, requireBuilder } from "../elaboration/faults.js";
import { show } from "../show.js";
import { captureOrigin, type Origin } from "../source/origin.js";
import type { BoolLike } from "../values.js";
import { addCheck } from "./checks.js";
import { condition } from "./operands.js";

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
  requireFunction(body, user);
  return requireSynchronous(body(), user);
}

function requireFunction(body: unknown, user: string): void {
  if (typeof body === "function") return;
  const hint = "Wrap the statements in a function: () => { ... }.";
  fail({ code: "bad-argument", message: `The body of ${user} must be a function, but it is ${show(body)}.`, hint });
}

function requireSynchronous<Result>(returned: Result, user: string): Result {
  if (!(returned instanceof Promise)) return returned;
  // The rest of the body is bound to fail too, once it runs outside its module.
  returned.catch(() => {});
  const hint = "Hardware is described all at once. Await what you need before defining the module.";
  return fail({ code: "async-body", message: `The body of ${user} is async.`, hint });
}

/** Starts a block for the statements that `body` will make. It counts as a branch if it has an `origin`. */
function enterArm(builder: ModuleBuilder, enable: Expression, label: string, body: Body, origin?: Origin): Block {
  requireFunction(body, label);
  const parent = builder.block;
  builder.block = { parent, depth: parent.depth + 1, enable, statements: [] };
  builder.deepest = Math.max(builder.deepest, builder.block.depth);
  if (origin && builder.design.options.branches) addCheck("branch", high, [label], origin);
  return builder.block;
}

function leaveArm(builder: ModuleBuilder, block: Block): void {
  block.hasEnded = true;
  builder.block = block.parent ?? builder.root;
}

/** Gathers the statements that `body` makes into a new block. */
export function runArm(builder: ModuleBuilder, enable: Expression, label: string, body: Body, origin?: Origin): Block {
  const block = enterArm(builder, enable, label, body, origin);
  try {
    requireSynchronous(body(), label);
  } finally {
    leaveArm(builder, block);
  }
  return block;
}

/** Gates the `set`s, memory writes and checks in `body`. It builds hardware, so `body` always runs, once. */
export function when(test: BoolLike, body: Body): WhenChain {
  // This calls `body` itself and keeps few variables, so that each level of a nest takes one small stack frame.
  const opened = openWhen(test, body, captureOrigin(when, 1));
  try {
    requireSynchronous(body(), "when()");
  } finally {
    leaveArm(opened.builder, opened.arm.block);
  }
  return chainAfter(opened);
}

interface OpenWhen {
  readonly builder: ModuleBuilder;
  readonly statement: WhenStatement;
  readonly arm: WhenArm;
}

function openWhen(test: BoolLike, body: Body, origin: Origin): OpenWhen {
  const builder = requireBuilder("when()");
  const outer = builder.block;
  const taken = condition(test, "when()");
  const arm = { condition: taken, block: enterArm(builder, both(outer.enable, taken), "when()", body, origin), origin };
  const statement: WhenStatement = { kind: "when", arms: [arm], origin };
  outer.statements.push(statement);
  return { builder, statement, arm };
}

function chainAfter({ builder, statement, arm }: OpenWhen): WhenChain {
  const outer = builder.block;
  let remaining = both(outer.enable, not(arm.condition));
  const requireOpen = (label: string): void => {
    if (requireBuilder(label).block === outer && !statement.otherwise) return;
    const message = `${label} does not follow an open when().`;
    fail({ code: "bad-argument", message, hint: "Chain it directly: when(a, f).elseWhen(b, g).otherwise(h)." });
  };
  const chain: WhenChain = {
    elseWhen(test, body) {
      requireOpen("elseWhen()");
      const origin = captureOrigin(chain.elseWhen, 1);
      const taken = condition(test, "elseWhen()");
      const block = runArm(builder, both(remaining, taken), "elseWhen()", body, origin);
      statement.arms.push({ condition: taken, block, origin });
      remaining = both(remaining, not(taken));
      return chain;
    },
    otherwise(body) {
      requireOpen("otherwise()");
      statement.otherwise = runArm(builder, remaining, "otherwise()", body, captureOrigin(chain.otherwise, 1));
    },
  };
  return chain;
}
