/** What an `always` block holds. */
import type { NetEnum, NetNode, NodeId } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";
import type { Net } from "./net.js";

export interface Assignment {
  readonly kind: "assign";
  readonly target: Net;
  /** The word, if the target is a memory. */
  readonly index?: NodeId;
  /** The lowest bit set. The value's width gives the rest. */
  readonly low: number;
  readonly value: NodeId;
  readonly origin?: Origin;
}

export interface If {
  readonly kind: "if";
  readonly subject: NodeId;
  readonly high: readonly Statement[];
  readonly low: readonly Statement[];
  readonly origin?: Origin;
}

export interface Case {
  readonly kind: "case";
  readonly subject: NodeId;
  readonly enumeration?: NetEnum;
  /** Arms that do the same may share one list, with each other and with `fallback`. */
  readonly arms: ReadonlyMap<bigint, readonly Statement[]>;
  /** If this does anything, `arms` has every key that the source listed. */
  readonly fallback: readonly Statement[];
  /** For a `casez`: the bits of each key that count. No two keys overlap. */
  readonly masks?: ReadonlyMap<bigint, bigint>;
  readonly origin?: Origin;
}

export type Statement = Assignment | If | Case;

export function assign(target: Net, value: NodeId, low = 0, index?: NodeId): Assignment {
  return { kind: "assign", target, value, low, index };
}

/** The `case` for a `select` node, given the statements for each of its values, with a key that chooses it if any does. */
export function caseOf(node: NetNode, body: (value: NodeId, key?: bigint) => Statement[]): Case {
  const { args, keys = [], enumeration } = node;
  const keyOf = new Map(args.slice(1).map((value, index) => [value, keys[index - 1]]));
  const bodies = new Map(Array.from(keyOf, ([value, key]) => [value, body(value, key)]));
  const [fallback, ...listed] = args.slice(1).map((value) => bodies.get(value) ?? []);
  const arms = keys.map((key, index) => [key, listed[index]] as const);
  const kept = arms.filter(([, arm]) => arm.length > 0 || fallback.length > 0);
  return { kind: "case", subject: args[0], enumeration, arms: new Map(kept), fallback };
}

/** Calls `visit` on each statement, nested ones included, and once on those that arms share. */
export function walk(statements: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of statements) {
    visit(statement);
    if (statement.kind === "assign") continue;
    const bodies =
      statement.kind === "if" ? [statement.high, statement.low] : [...statement.arms.values(), statement.fallback];
    for (const body of new Set(bodies)) walk(body, visit);
  }
}
