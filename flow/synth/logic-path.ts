import type { FlatNetlist, NodeId, Opcode } from "../../hdl/backend.js";
import type { State } from "./source-names.js";

/** Rough levels of logic. */
const levels: Readonly<Record<Opcode, number>> = {
  constant: 0,
  signal: 0,
  not: 0,
  slice: 0,
  concat: 0,
  zeroExtend: 0,
  signExtend: 0,
  and: 1,
  or: 1,
  xor: 1,
  andReduce: 1,
  orReduce: 1,
  xorReduce: 1,
  mux: 1,
  eq: 2,
  select: 2,
  memoryRead: 2,
  shl: 3,
  shr: 3,
  shrSigned: 3,
  add: 4,
  sub: 4,
  lt: 4,
  ltSigned: 4,
  mul: 12,
  mulSigned: 12,
  div: 40,
  divSigned: 40,
  rem: 40,
  remSigned: 40,
};

const waypointLevels = 1000;

/** The deepest chain of operators from one piece of state or port to another that passes most waypoints. */
export function deepestPath(
  flat: FlatNetlist,
  from: State,
  to: State,
  isWaypoint: (node: NodeId) => boolean,
): NodeId[] {
  const outputs = "signal" in from ? [from.signal] : flat.memories[from.memory].reads.map(({ data }) => data);
  const depths = new Map<NodeId | undefined, number>();
  const deepest = (nodes: readonly (NodeId | undefined)[]): NodeId | undefined =>
    nodes.reduce((best, node) => ((depths.get(node) ?? -1) > (depths.get(best) ?? -1) ? node : best), undefined);

  for (const [id, { op, args, signal = -1, memory }] of flat.nodes.entries()) {
    const isStart = outputs.includes(signal) || ("memory" in from && memory === from.memory);
    const before = isStart ? 0 : depths.get(deepest(args));
    if (before !== undefined) depths.set(id, before + levels[op] + (isWaypoint(id) ? waypointLevels : 0));
  }
  const path: NodeId[] = [];
  for (let id = deepest(inputsOf(flat, to)); id !== undefined; id = deepest(flat.nodes[id].args)) path.push(id);
  return path.reverse();
}

function inputsOf(flat: FlatNetlist, state: State): (NodeId | undefined)[] {
  const memory =
    "memory" in state
      ? flat.memories[state.memory]
      : flat.memories.find(({ reads }) => reads.some(({ data }) => data === state.signal));
  if (memory) {
    const writes = memory.writes.flatMap(({ enable, address, data, mask = [] }) => [enable, address, data, ...mask]);
    return [...writes, ...memory.reads.flatMap(({ enable, address }) => [enable, address])];
  }
  const signal = "signal" in state ? state.signal : -1;
  const register = flat.registers.find((each) => each.signal === signal);
  return register ? [register.next, flat.domains[register.domain].reset] : [flat.signals[signal].driver];
}
