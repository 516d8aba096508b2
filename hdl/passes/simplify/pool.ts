import type { NetEnum, NetNode, NodeId, Opcode } from "../../netlist/netlist.js";
import { commutes } from "../../netlist/operators.js";

/** Gives a simpler node with the same value, or nothing to keep the node as it is. */
export type Rule = (pool: NodePool, node: NetNode) => NodeId | undefined;

/** Rules build nodes, which meets further rules. Stopping here bounds both the stack and the work for each node. */
const deepestRewrite = 6;

/** The value with all of `width` bits set. */
export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** A growing list of nodes in which each is already simplified, and none repeats. */
export class NodePool {
  readonly nodes: NetNode[] = [];
  /** The nodes that `addUnshared` made. */
  readonly unshared = new Set<NodeId>();
  private readonly known = new Map<string, NodeId>();
  private readonly enumerations = new Map<NetEnum, number>();
  private depth = 0;

  constructor(
    private readonly fold: Rule,
    private readonly rules: Readonly<Partial<Record<Opcode, Rule>>>,
  ) {}

  /** The id of a node with the same value as `node`. */
  add(node: NetNode): NodeId {
    const firstNew = this.nodes.length;
    this.depth++;
    const simpler =
      this.fold(this, node) ?? (this.depth > deepestRewrite ? undefined : this.rules[node.op]?.(this, node));
    this.depth--;
    if (simpler === undefined) return this.intern(node);
    if (simpler >= firstNew && node.origin) this.nodes[simpler] = { ...this.nodes[simpler], origin: node.origin };
    return simpler;
  }

  /** Adds `node` just as it is, for one user alone. */
  addUnshared(node: NetNode): NodeId {
    this.unshared.add(this.nodes.length);
    return this.nodes.push(node) - 1;
  }

  make(op: Opcode, width: number, ...args: NodeId[]): NodeId {
    return this.add({ op, width, args });
  }

  constant(width: number, value: bigint): NodeId {
    return this.intern({ op: "constant", width, value, args: [] });
  }

  slice(id: NodeId, low: number, width: number): NodeId {
    return this.add({ op: "slice", width, low, args: [id] });
  }

  /** `id` widened with zeros, if it is narrower than `width`. */
  widen(id: NodeId, width: number): NodeId {
    return this.widthOf(id) === width ? id : this.make("zeroExtend", width, id);
  }

  widthOf(id: NodeId): number {
    return this.nodes[id].width;
  }

  /** The bits of a constant; nothing for any other node. */
  bitsOf(id: NodeId): bigint | undefined {
    return this.nodes[id].value;
  }

  /** The first argument of `id`, if its opcode is `op`. */
  inside(op: Opcode, id: NodeId): NodeId | undefined {
    return this.nodes[id].op === op ? this.nodes[id].args[0] : undefined;
  }

  private intern(node: NetNode): NodeId {
    const key = this.keyOf(node);
    let id = this.known.get(key);
    if (id === undefined) {
      id = this.nodes.push(node) - 1;
      this.known.set(key, id);
    }
    return id;
  }

  private keyOf({ op, width, args, value, low, keys, signal, memory, enumeration, statement }: NetNode): string {
    const operands = args[0] > args[1] && commutes(op) ? `${args[1]},${args[0]}` : args.join();
    const detail = value?.toString(32) ?? low ?? signal ?? memory ?? keys?.join() ?? "";
    if (enumeration && !this.enumerations.has(enumeration)) this.enumerations.set(enumeration, this.enumerations.size);
    const spelling = enumeration ? this.enumerations.get(enumeration) : "";
    return `${op} ${width} ${operands} ${detail} ${spelling}${statement ? "s" : ""}`;
  }
}
