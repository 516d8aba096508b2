/** Decides which nodes get a wire of their own, and which are printed inside the expression that uses them. */
import type { NetNode, NodeId, Opcode } from "../netlist/netlist.js";
import type { NodePool } from "../passes/simplify/pool.js";
import { callerWords, nameOf } from "../source/names.js";
import type { ModuleNames } from "./names.js";
import type { Net } from "./net.js";
import { type Statement, walk } from "./statements.js";

/** The most operators and operands in one expression. This also bounds the recursion in printing it. */
const largestExpression = 16;

/**
 * These take their sign or width from the expression around them, or are not expressions at all. A memory read inside
 * `always @*` would make the block wait on every word.
 */
const standsAlone: ReadonlySet<Opcode> = new Set([
  "mul",
  "mulSigned",
  "divSigned",
  "remSigned",
  "shrSigned",
  "select",
  "memoryRead",
]);

/** One of these on two names, such as `state == Idle`, reads better written out again than under an invented name. */
const tests: ReadonlySet<Opcode> = new Set(["eq", "and", "or"]);

export class ValuePlan {
  /** The net that holds each node that has one. */
  readonly nets = new Map<NodeId, Net>();
  private readonly uses: Uint32Array;
  private readonly mustBeNamed = new Set<NodeId>();
  private readonly nodes: readonly NetNode[];
  /** The name of a sink that each node feeds, for naming its wire if the source does not. */
  private readonly sinks: string[];

  constructor(
    private readonly pool: NodePool,
    private readonly names: ModuleNames,
  ) {
    this.nodes = pool.nodes;
    this.uses = new Uint32Array(pool.nodes.length);
    this.sinks = new Array(pool.nodes.length);
  }

  /** Notes that the text will hold this node's value, on the way to `sink`. */
  use(id: NodeId, sink: string): void {
    this.uses[id]++;
    this.sinks[id] ??= sink;
  }

  /** The same, where Verilog takes only a name. */
  useByName(id: NodeId, sink: string): void {
    this.use(id, sink);
    if (this.nodes[id].op !== "signal") this.mustBeNamed.add(id);
  }

  useStatements(statements: readonly Statement[]): void {
    let subjects: NodeId[] = [];
    walk(statements, (statement) => {
      if (statement.kind !== "assign") {
        subjects.push(statement.subject);
        return;
      }
      const { value, index, target } = statement;
      for (const id of [...subjects, value]) this.use(id, target.name);
      if (index !== undefined) this.useAsIndex(index, target.name);
      subjects = [];
    });
    for (const id of subjects) this.use(id, "condition");
  }

  /** Lets a signal's net stand for its driver, unless that is too simple to need one or has a name of its own. */
  adopt(id: NodeId, net: Net): boolean {
    const node = this.nodes[id];
    const name = node.statement ? undefined : this.sourceName(id);
    if (this.nets.has(id) || (name === undefined ? this.isTrivial(node) : name !== net.name)) return false;
    this.nets.set(id, net);
    return true;
  }

  /** Call once, after every use and adoption. */
  finish(): void {
    const { nodes, uses, nets } = this;
    const named = new Map<string, NodeId[]>();
    for (let id = nodes.length - 1; id >= 0; id--) {
      const adopter = nets.get(id);
      // An adopted `when` is printed as statements, whose uses are already noted.
      if (adopter ? nodes[id].statement : uses[id] === 0) continue;
      const name = adopter || nodes[id].statement ? undefined : this.sourceName(id);
      if (name !== undefined && !named.get(name)?.push(id)) named.set(name, [id]);
      this.useArguments(nodes[id], adopter?.name ?? name ?? this.sinks[id]);
    }
    const sourceNames = this.distinguish(named);
    const sizes = new Uint32Array(nodes.length).fill(1);
    for (const [id, node] of nodes.entries()) {
      if (uses[id] === 0 || nets.has(id) || this.pool.unshared.has(id)) continue;
      const size = node.args.reduce((sum, arg) => sum + sizes[arg], 1);
      const isShared = uses[id] > 1 && !this.isTrivial(node) && !(size <= 3 && tests.has(node.op) && node.width === 1);
      const isForced = this.mustBeNamed.has(id) || standsAlone.has(node.op) || size > largestExpression;
      if (isShared || isForced || sourceNames.has(id)) {
        const memory = this.names.memories[node.memory ?? -1];
        const wanted = sourceNames.get(id) ?? (memory ? `${memory.name}_word` : `_${this.sinks[id].replace(/^_/, "")}`);
        nets.set(id, this.names.add(wanted, node.width, { origin: node.origin }));
      } else if (!this.isTrivial(node)) {
        sizes[id] = size;
      }
    }
  }

  /** Where a helper or a loop gave several values one name, each gets its caller's too, or if it is trivial, none. */
  private distinguish(named: ReadonlyMap<string, readonly NodeId[]>): Map<NodeId, string> {
    const names = new Map<NodeId, string>();
    for (const [name, ids] of named) {
      for (const id of ids) {
        if (ids.length === 1) names.set(id, name);
        else if (!this.isTrivial(this.nodes[id]))
          names.set(id, [...callerWords(this.nodes[id].origin), name].join("_"));
      }
    }
    return names;
  }

  private useArguments({ op, args }: NetNode, sink: string): void {
    const needsName = op === "slice" || (op === "signExtend" && this.nodes[args[0]].op !== "slice");
    for (const arg of args) {
      if (needsName) this.useByName(arg, sink);
      else if (op === "memoryRead") this.useAsIndex(arg, sink);
      else this.use(arg, sink);
    }
  }

  /** Tools differ on how wide a sum is between brackets, so an index is never one. */
  private useAsIndex(id: NodeId, sink: string): void {
    if (this.isTrivial(this.nodes[id]) && this.nodes[id].op !== "not") this.use(id, sink);
    else this.useByName(id, sink);
  }

  private sourceName(id: NodeId): string | undefined {
    const { args, origin } = this.nodes[id];
    return origin && args.length > 0 ? nameOf({ origin }) : undefined;
  }

  /** Whether a node is as short to write again as its name would be. */
  private isTrivial({ op, args }: NetNode): boolean {
    if (args.length === 0 || op === "slice") return true;
    return (op === "not" || op === "zeroExtend") && this.nodes[args[0]].op === "signal";
  }
}
