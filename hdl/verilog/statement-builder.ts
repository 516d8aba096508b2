/** Turns the muxes that `when` and `match` made back into `if` and `case`. */
import type { NetNode, NodeId, SignalId } from "../netlist/netlist.js";
import type { NodePool } from "../passes/simplify/pool.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import type { Pattern } from "./patterns.js";
import { Place } from "./places.js";
import { type Assignment, assign, type Case, caseOf, type If, type Statement } from "./statements.js";

/** Deeper choices are printed as expressions. This bounds the recursion here, and in the tools that read the text. */
const deepestNesting = 100;
/** A choice that many sinks or arms share is in the end printed once, as an expression, which keeps the text linear. */
const mostCopies = 16;

/** Where the statements for one signal go. */
interface Context {
  readonly signal: SignalId;
  /** The value that the signal has before them. */
  readonly held?: NodeId;
  readonly depth: number;
  readonly place: Place;
}

interface Expansion {
  readonly statements: Statement[];
  /** Whether some path leaves some bit as it was. */
  readonly keeps: boolean;
}

type Body = (value: NodeId, place: Place) => Statement[];

export class StatementBuilder {
  private readonly copies = new Map<NodeId, number>();
  private readonly nowhere = new Place();

  constructor(
    private readonly pool: NodePool,
    private readonly names: ModuleNames,
    private readonly patterns: ReadonlyMap<NodeId, Pattern>,
    /** The signals that must be set only once. */
    private readonly steady: ReadonlySet<SignalId>,
    private readonly places: ReadonlyMap<SignalId, Place> | undefined,
  ) {}

  /** Statements that give `signal` the value of `value`, when it now holds that of `held`. */
  build(signal: SignalId, value: NodeId, held?: NodeId): Statement[] {
    if (this.steady.has(signal) && value !== held) return [assign(this.names.net(signal), value)];
    return this.expand(value, { signal, held, depth: 0, place: this.places?.get(signal) ?? this.nowhere }).statements;
  }

  private expand(value: NodeId, { signal, held, depth, place }: Context): Expansion {
    // Walks back from the last statement, for as long as each one leaves a path to the one before.
    const statements: Statement[] = [];
    let keeps = true;
    for (let id: NodeId | undefined = value; keeps && id !== undefined && id !== held; ) {
      const node: NetNode = this.pool.nodes[id];
      if (!node.statement || depth >= deepestNesting || !this.takeCopy(id)) {
        const target = this.names.net(signal);
        const parts = this.changedParts(target, node, held);
        for (const part of parts ?? [assign(target, id)])
          statements.push({ ...part, origin: place.setter(signal, part.value) });
        keeps = parts !== undefined;
        break;
      }
      const prior: NodeId | undefined = node.statement.prior ?? held;
      keeps = false;
      const body: Body = (arm, inner) => {
        const expansion = this.expand(arm, { signal, held: prior, depth: depth + 1, place: inner });
        keeps ||= expansion.keeps;
        return expansion.statements;
      };
      statements.push({ ...this.choice(node, place, body), origin: place.tests.get(node.args[0]) });
      id = prior;
    }
    return { statements: statements.reverse(), keeps };
  }

  private takeCopy(id: NodeId): boolean {
    const copies = this.copies.get(id) ?? 0;
    this.copies.set(id, copies + 1);
    return copies < mostCopies;
  }

  private choice(node: NetNode, place: Place, body: Body): If | Case {
    const [subject, high, low] = node.args;
    if (node.op === "select")
      return caseOf(node, (value, key) => body(value, place.within(subject, key ?? "otherwise")));
    const pattern = this.patterns.get(subject);
    if (pattern?.masks) return this.patternCase(node, pattern, place, body);
    return {
      kind: "if",
      subject,
      high: body(high, place.within(subject, true)),
      low: body(low, place.within(subject, false)),
    };
  }

  /** One `casez` for a chain of muxes that test one subject. */
  private patternCase(first: NetNode, { subject, masks }: Pattern, place: Place, body: Body): Case {
    const arms = new Map<bigint, Statement[]>();
    for (let node = first; ; ) {
      const [condition, high, low] = node.args;
      arms.set(this.patterns.get(condition)?.bits ?? 0n, body(high, place.within(condition, true)));
      const next: NetNode = this.pool.nodes[low];
      const isArm = next.op === "mux" && next.statement && next.statement.prior === first.statement?.prior;
      const pattern = isArm ? this.patterns.get(next.args[0]) : undefined;
      if (pattern?.subject !== subject || arms.has(pattern.bits) || !this.takeCopy(low)) {
        return { kind: "case", subject, masks, arms, fallback: body(low, place.within(condition, false)) };
      }
      node = next;
    }
  }

  /** Assignments to parts of the target, if `node` is the held value with some bits replaced. */
  private changedParts(target: Net, node: NetNode, held: NodeId | undefined): Assignment[] | undefined {
    if (node.op !== "concat" || held === undefined || node.args.length > mostCopies) return undefined;
    const parts: Assignment[] = [];
    let low = node.width;
    for (const id of node.args) {
      const part = this.pool.nodes[id];
      low -= part.width;
      if (part.op !== "slice" || part.args[0] !== held || part.low !== low) parts.push(assign(target, id, low));
    }
    return parts.length < node.args.length ? parts : undefined;
  }
}
