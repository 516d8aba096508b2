/** Spells out the cases that Verilog leaves undefined, or on which its simulators disagree. */
import type { NetMemory, NetModule, NetNode, NetRegister, NodeId } from "../netlist/netlist.js";
import { remapNode, withNodes } from "../netlist/rewrite.js";
import { verified } from "../netlist/verify.js";
import { NodePool, ones } from "../passes/simplify/pool.js";
import { fold } from "../passes/simplify/rules.js";
import { rulesForText } from "./rules.js";

/** Simulators hold a shift's amount in a machine integer. */
const widestShiftAmount = 31;
/** Verilator refuses a wider signed product. */
const widestSignedProduct = 512;

/** A module in which each node may be printed as the bare Verilog operator, and the pool to build further nodes in. */
export interface GuardedModule {
  readonly module: NetModule;
  readonly pool: NodePool;
}

export function addGuards(module: NetModule): GuardedModule {
  const pool = new NodePool(fold, rulesForText);
  const moved = new Int32Array(module.nodes.length);
  for (const [id, node] of module.nodes.entries()) {
    const placed = remapNode(node, (arg) => moved[arg]);
    moved[id] = pool.add(guarded(pool, placed, module.memories));
  }
  return {
    module: verified(
      withNodes(module, pool.nodes, (id) => moved[id]),
      "adding guards",
    ),
    pool,
  };
}

/** Whether reset gives a register its `init`, as opposed to power-up alone. */
export function isReset({ module, pool }: GuardedModule, register: NetRegister): boolean {
  const { reset, activeLow } = module.domains[register.domain];
  return register.init !== undefined && reset !== undefined && pool.bitsOf(reset) !== (activeLow ? 1n : 0n);
}

/** An address cut or widened to fit a memory, and whether the whole of it was in range. */
export function fitAddress(pool: NodePool, address: NodeId, depth: number): { index: NodeId; inRange: NodeId } {
  const indexWidth = (depth - 1).toString(2).length;
  const width = pool.widthOf(address);
  const index = width < indexWidth ? pool.widen(address, indexWidth) : pool.slice(address, 0, indexWidth);
  if (depth >= 2 ** width) return { index, inRange: pool.constant(1, 1n) };
  return { index, inRange: pool.make("lt", 1, address, pool.constant(width, BigInt(depth))) };
}

function guarded(pool: NodePool, node: NetNode, memories: readonly NetMemory[]): NetNode {
  const { op, width, args, origin } = node;
  const [a, b] = args;
  const either = (condition: NodeId, high: NodeId, low: NodeId): NetNode => ({
    op: "mux",
    width,
    args: [condition, high, low],
    origin,
  });
  const divisorIs = (value: bigint): NodeId => pool.make("eq", 1, b, pool.constant(width, value));
  switch (op) {
    case "memoryRead": {
      const { index, inRange } = fitAddress(pool, a, memories[node.memory ?? 0].depth);
      if (pool.bitsOf(inRange) === 1n) return { ...node, args: [index] };
      return either(inRange, pool.add({ op, width, memory: node.memory, args: [index] }), pool.constant(width, 0n));
    }
    case "div":
    case "divSigned": {
      let quotient = pool.make(op, width, a, b);
      // Verilator gives 0 where the machine's own division would trap: the lowest value over -1.
      if (op === "divSigned" && (width === 32 || width >= 64)) {
        const negated = pool.make("sub", width, pool.constant(width, 0n), a);
        quotient = pool.make("mux", width, divisorIs(ones(width)), negated, quotient);
      }
      // Beyond a machine word, Icarus gives 0 for a value with its top bit set over 1.
      if (width > 64) quotient = pool.make("mux", width, divisorIs(1n), a, quotient);
      return either(divisorIs(0n), pool.constant(width, ones(width)), quotient);
    }
    case "rem":
    case "remSigned":
      return either(divisorIs(0n), a, pool.make(op, width, a, b));
    case "shl":
    case "shr":
    case "shrSigned":
      return pool.widthOf(b) > widestShiftAmount ? { ...node, args: [a, saturate(pool, b, width)] } : node;
    case "mulSigned": {
      if (width <= widestSignedProduct) return node;
      const extended = args.map((arg) => pool.make("signExtend", width, arg));
      return { op: "slice", width, low: 0, args: [pool.make("mul", 2 * width, ...extended)], origin };
    }
    case "constant":
    case "signal":
    case "not":
    case "and":
    case "or":
    case "xor":
    case "add":
    case "sub":
    case "mul":
    case "eq":
    case "lt":
    case "ltSigned":
    case "andReduce":
    case "orReduce":
    case "xorReduce":
    case "mux":
    case "select":
    case "slice":
    case "concat":
    case "zeroExtend":
    case "signExtend":
      return node;
    default:
      return op satisfies never;
  }
}

/** `amount` in just enough bits to reach `limit`, and all ones if it does not fit in them. */
function saturate(pool: NodePool, amount: NodeId, limit: number): NodeId {
  const kept = limit.toString(2).length;
  const overflows = pool.make("orReduce", 1, pool.slice(amount, kept, pool.widthOf(amount) - kept));
  return pool.make("mux", kept, overflows, pool.constant(kept, ones(kept)), pool.slice(amount, 0, kept));
}
