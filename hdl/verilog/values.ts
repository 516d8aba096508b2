/** Decides which nodes get a wire of their own, and which are printed inside the expression that uses them. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import type { NodePool } from "../passes/simplify/pool.js";
import { nameOf } from "../source/names.js";
import { indexedPart, lastArm } from "./idioms.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import { appearances } from "./opcodes.js";
import { type Statement, walk } from "./statements.js";
import { temporaryName } from "./temporaries.js";

/** The most operators and operands in one operand. This also bounds the recursion in printing it. */
const largestExpression = 16;

export class ValuePlan {
  /** The net that holds each node that has one. */
  readonly nets = new Map<NodeId, Net>();
  private readonly uses: Uint32Array;
  private readonly isOperand: Uint8Array;
  private readonly mustBeNamed = new Set<NodeId>();
  private readonly alternatives = new Set<NodeId>();
  private readonly nodes: readonly NetNode[];

  constructor(
    private readonly pool: NodePool,
    private readonly names: ModuleNames,
    /** What some nodes compute, in case they need a wire and the source has no name for them. */
    private readonly meanings: ReadonlyMap<NodeId, string>,
  ) {
    this.nodes = pool.nodes;
    this.uses = new Uint32Array(pool.nodes.length);
    this.isOperand = new Uint8Array(pool.nodes.length);
  }

  /** Notes that the text will hold this node's value. */
  use(id: NodeId): void {
    this.uses[id]++;
  }

  /** The same, where Verilog takes only a name. */
  useByName(id: NodeId): void {
    this.use(id);
    if (this.nodes[id].op !== "signal") this.mustBeNamed.add(id);
  }

  /** The same, in text that a tool reads instead of the node's other uses, and so does not repeat it. */
  useInstead(id: NodeId): void {
    const { op, args } = this.nodes[id];
    this.alternatives.add(op === "not" && this.sourceName(id) === undefined ? args[0] : id);
  }

  useStatements(statements: readonly Statement[]): void {
    walk(statements, (statement) => {
      this.use(statement.kind === "assign" ? statement.value : statement.subject);
      if (statement.kind !== "assign") return;
      if (statement.index !== undefined) this.useAsIndex(statement.index);
    });
  }

  /** Lets a signal's net stand for its driver, unless that is too simple to need one or has a name of its own. */
  adopt(id: NodeId, net: Net): boolean {
    const { origin } = this.nodes[id];
    const name = this.sourceName(id);
    const isAlike =
      name === undefined ? !this.isTrivial(this.nodes[id]) : [name, nameOf({ origin })].includes(net.name);
    if (this.nets.has(id) || !isAlike) return false;
    this.nets.set(id, net);
    return true;
  }

  /** Call once, after every use and adoption. */
  finish(): void {
    const { nodes, uses, nets } = this;
    for (let id = nodes.length - 1; id >= 0; id--) {
      if (this.alternatives.has(id)) uses[id] ||= 1;
      if (uses[id] > 0 || nets.has(id)) this.useOperands(nodes[id]);
    }
    const sizes = new Uint32Array(nodes.length).fill(1);
    for (const [id, node] of nodes.entries()) {
      if (uses[id] === 0 || nets.has(id) || this.pool.unshared.has(id)) continue;
      const { place } = appearances[node.op];
      const part = indexedPart(nodes, node);
      const operands = part ? [part.word, part.offset] : node.args;
      const size = operands.reduce(
        (sum, arg) => sum + sizes[arg],
        place === "repeated" && operands.length === 1 ? 0 : 1,
      );
      const isShort = this.isTrivial(node) || (size <= 3 && node.width === 1 && place === "repeated");
      const isLong = size > largestExpression && this.isOperand[id] === 1;
      const arm = lastArm(nodes, node);
      const isForced = this.mustBeNamed.has(id) || place === "alone" || arm !== undefined;
      const name = this.sourceName(id);
      if (name !== undefined) {
        nets.set(id, this.names.add(name, node.width, { origin: node.origin }));
      } else if ((uses[id] > 1 && !isShort) || isLong || isForced) {
        const remark = arm && "a match's last arm also takes any encoding with no name";
        nets.set(id, this.names.invent(this.inventName(id), node.width, { origin: node.origin, remark }));
      } else if (!this.isTrivial(node)) {
        sizes[id] = size;
      }
    }
  }

  private inventName(id: NodeId): string {
    const { nodes, nets, names } = this;
    const { memory } = nodes[id];
    if (memory !== undefined) return `${names.memory(memory).name}_word`;
    const nameOfNode = (each: NodeId): string | undefined =>
      (nets.get(each) ?? names.signals[nodes[each].signal ?? -1])?.name;
    return this.meanings.get(id) ?? temporaryName(nodes, id, nameOfNode);
  }

  private useOperands(node: NetNode): void {
    const { op, args } = node;
    const part = indexedPart(this.nodes, node);
    if (part) {
      this.useByName(part.word);
      this.useAsIndex(part.offset);
      return;
    }
    const needsName = op === "slice" || (op === "signExtend" && !this.isFixedSlice(this.nodes[args[0]]));
    for (const arg of args) {
      this.isOperand[arg] = 1;
      if (needsName) this.useByName(arg);
      else if (op === "memoryRead") this.useAsIndex(arg);
      else this.use(arg);
    }
  }

  /** Tools differ on how wide a sum is between brackets, so an index is never one. */
  private useAsIndex(id: NodeId): void {
    if (this.isTrivial(this.nodes[id]) && this.nodes[id].op !== "not") this.use(id);
    else this.useByName(id);
  }

  /** A trivial value that is one of many, as in a list of bits, is clearer without its name. */
  private sourceName(id: NodeId): string | undefined {
    const node = this.nodes[id];
    const name = node.args.length > 0 ? this.names.valueName(node) : undefined;
    return name !== undefined && this.isTrivial(node) && /_\d+$/.test(name) ? undefined : name;
  }

  private isFixedSlice(node: NetNode): boolean {
    return node.op === "slice" && !indexedPart(this.nodes, node);
  }

  /** Whether a node is as short to write again as its name would be. */
  private isTrivial(node: NetNode): boolean {
    const { op, args } = node;
    if (args.length === 0 || this.isFixedSlice(node)) return true;
    return (op === "not" || op === "zeroExtend") && this.nodes[args[0]].op === "signal";
  }
}
