/** Finds the `match`es with don't-care bits, which the netlist has as chains of masked comparisons. */
import type { NetNode, NodeId } from "../netlist/netlist.js";
import { ones } from "../passes/simplify/pool.js";
import { groupBy } from "./group-by.js";

/** A test of whether `subject` has `bits` wherever `mask` is 1. */
export interface Pattern {
  readonly subject: NodeId;
  readonly mask: bigint;
  readonly bits: bigint;
  /** If no two patterns on the subject overlap, so that they can be a `casez`: the mask of each, by its bits. */
  readonly masks?: ReadonlyMap<bigint, bigint>;
}

/** Each is compared with every other. */
const mostPatterns = 1024;
const widestSubject = 256;

/** The pattern of each condition that is one of several on its subject. */
export function patternsOf(nodes: readonly NetNode[]): Map<NodeId, Pattern> {
  const conditions = new Set(nodes.flatMap(({ op, args, statement }) => (op === "mux" && statement ? args[0] : [])));
  const found = [...conditions].flatMap((id) => {
    const pattern = patternOf(nodes, nodes[id]);
    return pattern ? [{ id, ...pattern }] : [];
  });
  const patterns = new Map<NodeId, Pattern>();
  for (const rivals of groupBy(found, ({ subject }) => subject)) {
    const { width } = nodes[rivals[0].subject];
    if (rivals.length < 2 || rivals.every(({ mask }) => mask === ones(width))) continue;
    const overlaps = (a: Pattern): boolean =>
      rivals.some((b) => a !== b && ((a.bits ^ b.bits) & a.mask & b.mask) === 0n);
    const isCase = width <= widestSubject && rivals.length <= mostPatterns && !rivals.some(overlaps);
    const masks = isCase ? new Map(rivals.map(({ bits, mask }) => [bits, mask])) : undefined;
    for (const pattern of rivals) patterns.set(pattern.id, { ...pattern, masks });
  }
  return patterns;
}

/** A comparison with an origin is one that the source wrote out, and it stays as it is. */
function patternOf(nodes: readonly NetNode[], { op, args, origin }: NetNode): Pattern | undefined {
  const key = op === "eq" && !origin ? nodes[args[1]] : undefined;
  if (key?.value === undefined || key.enumeration) return undefined;
  const tested = nodes[args[0]];
  const mask = tested.op === "and" ? nodes[tested.args[1]].value : undefined;
  if (mask === undefined) return { subject: args[0], mask: ones(tested.width), bits: key.value };
  return (key.value & ~mask) === 0n ? { subject: tested.args[0], mask, bits: key.value } : undefined;
}
