/** Turns the muxes that `when` and `match` made back into `if` and `case`. */
import type { NetEnum, NetNode, NodeId } from "../netlist/netlist.js";
import type { Net } from "./net.js";

export interface Assignment {
  readonly kind: "assign";
  readonly target: Net;
  /** The word, if the target is a memory. */
  readonly index?: NodeId;
  /** The lowest bit set; the value's width gives the rest. */
  readonly low: number;
  readonly value: NodeId;
}

export interface If {
  readonly kind: "if";
  readonly subject: NodeId;
  readonly high: Statement[];
  readonly low: Statement[];
}

export interface Case {
  readonly kind: "case";
  readonly subject: NodeId;
  readonly enumeration?: NetEnum;
  readonly arms: Map<bigint, Statement[]>;
  readonly fallback: Statement[];
}

export type Statement = Assignment | If | Case;

/** Deeper choices are printed as expressions. This bounds the recursion here, and in the tools that read the text. */
const deepestNesting = 100;
/** A choice that many sinks or arms share is in the end printed once, as an expression, which keeps the text linear. */
const mostCopies = 16;

export function assign(target: Net, value: NodeId, low = 0, index?: NodeId): Assignment {
  return { kind: "assign", target, value, low, index };
}

/** The `case` for a `select` node, given the statements for each of its arguments. */
export function caseOf(node: NetNode, body: (value: NodeId) => Statement[]): Case {
  const { args, keys = [], enumeration } = node;
  const arms = new Map<bigint, Statement[]>();
  for (const [index, key] of keys.entries()) {
    if (args[index + 2] !== args[1]) arms.set(key, body(args[index + 2]));
  }
  return { kind: "case", subject: args[0], enumeration, arms, fallback: body(args[1]) };
}

/** Calls `visit` on each statement, nested ones included. */
export function walk(statements: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of statements) {
    visit(statement);
    if (statement.kind === "assign") continue;
    const bodies =
      statement.kind === "if" ? [statement.high, statement.low] : [...statement.arms.values(), statement.fallback];
    for (const body of bodies) walk(body, visit);
  }
}

interface Expansion {
  readonly statements: Statement[];
  /** Whether some path leaves some bit as it was. */
  readonly keeps: boolean;
}

export class StatementBuilder {
  private readonly copies = new Map<NodeId, number>();

  constructor(private readonly nodes: readonly NetNode[]) {}

  /** Statements that give `target` the value of `value`, when it now holds that of `held`. */
  build(target: Net, value: NodeId, held?: NodeId): Statement[] {
    return this.expand(target, value, held, 0).statements;
  }

  private expand(target: Net, value: NodeId, held: NodeId | undefined, depth: number): Expansion {
    // Walks back from the last statement, for as long as each one leaves a path to the one before.
    const statements: Statement[] = [];
    let keeps = true;
    for (let id: NodeId | undefined = value; keeps && id !== undefined && id !== held; ) {
      const node: NetNode = this.nodes[id];
      const copies = this.copies.get(id) ?? 0;
      if (!node.statement || depth >= deepestNesting || copies >= mostCopies) {
        const parts = this.changedParts(target, node, held);
        statements.push(...(parts ?? [assign(target, id)]));
        keeps = parts !== undefined;
        break;
      }
      this.copies.set(id, copies + 1);
      const prior: NodeId | undefined = node.statement.prior ?? held;
      keeps = false;
      const body = (arm: NodeId): Statement[] => {
        const expansion = this.expand(target, arm, prior, depth + 1);
        keeps ||= expansion.keeps;
        return expansion.statements;
      };
      const [subject, high, low] = node.args;
      statements.push(
        node.op === "mux" ? { kind: "if", subject, high: body(high), low: body(low) } : caseOf(node, body),
      );
      id = prior;
    }
    return { statements: statements.reverse(), keeps };
  }

  /** Assignments to parts of the target, if `node` is the held value with some bits replaced. */
  private changedParts(target: Net, node: NetNode, held: NodeId | undefined): Assignment[] | undefined {
    if (node.op !== "concat" || held === undefined || node.args.length > mostCopies) return undefined;
    const parts: Assignment[] = [];
    let low = node.width;
    for (const id of node.args) {
      const part = this.nodes[id];
      low -= part.width;
      if (part.op !== "slice" || part.args[0] !== held || part.low !== low) parts.push(assign(target, id, low));
    }
    return parts.length < node.args.length ? parts : undefined;
  }
}
