/** Shapes of several nodes that stand for one thing in the source. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import { ones } from "../passes/simplify/pool.js";

type Nodes = readonly NetNode[];

/** Whether `width` bits at `offset` always lie within `whole` bits. Past them, Verilog would read X. */
function staysInside(nodes: Nodes, offset: NodeId, width: number, whole: number): boolean {
  const { op, args, width: offsetWidth } = nodes[offset];
  // Verilator warns of an index that is wider or narrower than the word needs.
  if (whole < 2 || offsetWidth !== (whole - 1).toString(2).length) return false;
  const last = op === "concat" ? nodes[args[args.length - 1]] : undefined;
  const highest = ones(offsetWidth) - (last?.value === undefined ? 0n : ones(last.width) - last.value);
  return highest + BigInt(width) <= whole;
}

/** `word[offset +: width]`, to read. A write stays a mask: Yosys 0.23 builds a 32-bit subtractor for the other form. */
export function indexedPart(
  nodes: Nodes,
  { op, low, width, args }: NetNode,
): { word: NodeId; offset: NodeId } | undefined {
  if (op !== "slice" || low !== 0 || nodes[args[0]].op !== "shr") return undefined;
  const [word, offset] = nodes[args[0]].args;
  return staysInside(nodes, offset, width, nodes[word].width) ? { word, offset } : undefined;
}

/** The arm of a `match` that is taken when no other is, if `node` says just that. */
export function lastArm(nodes: Nodes, { op, args }: NetNode): { subject: NodeId; name: string } | undefined {
  if (op !== "not" || nodes[args[0]].op !== "or") return undefined;
  const seen = new Set<bigint | undefined>();
  let first: readonly NodeId[] | undefined;
  for (let rest: NodeId | undefined = args[0]; rest !== undefined; ) {
    const node: NetNode = nodes[rest];
    const test = node.op === "or" ? nodes[node.args[1]] : node;
    first ??= test.args;
    const key = test.op === "eq" && test.args[0] === first[0] ? nodes[test.args[1]] : undefined;
    if (!key?.enumeration || seen.has(key.value)) return undefined;
    seen.add(key.value);
    rest = node.op === "or" ? node.args[0] : undefined;
  }
  const [subject, key] = first ?? [];
  const { encodings = new Map<string, bigint>() } = nodes[key].enumeration ?? {};
  if (seen.size !== encodings.size - 1) return undefined;
  return [...encodings].flatMap(([name, bits]) => (seen.has(bits) ? [] : { subject, name }))[0];
}
