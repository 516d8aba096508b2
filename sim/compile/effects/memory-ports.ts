/** What a clock edge does to a memory and to its read ports. */
import type { NetReadPort, NetWritePort } from "../../../hdl/backend.js";
import { isBelow } from "../words/arithmetic.js";
import type { Graph } from "../words/graph.js";
import type { Lowering } from "../words/lower.js";
import { concatenate, signExtend } from "../words/wiring.js";
import type { Limbs } from "../words/word.js";
import { type Action, type Effect, type Guard, narrowed, type Sequence, stores } from "./effect.js";

/** One port's work: for each limb an action and its arguments, all under one guard. */
interface Access {
  readonly guard: Guard;
  readonly steps: readonly Omit<Effect, "guard">[];
}

function readAccess(lowering: Lowering, memory: number, port: NetReadPort): Access {
  const { base, accessBytes: bytes } = lowering.graph.layout.memories[memory];
  const offset = lowering.readOffset(memory, lowering.limbs(port.address));
  const steps = lowering.signal(port.data).map(({ offset: slot }, index) => {
    const action: Action = { kind: "read", slot, base: base + 8 * index, bytes };
    return { action, args: [offset] };
  });
  return { guard: narrowed([], lowering.bit(port.enable)), steps };
}

/** One bit for each bit of a word that the port changes. */
function bitMask(lowering: Lowering, memory: number, { mask }: NetWritePort): Limbs | undefined {
  if (!mask) return undefined;
  const widths = lowering.netlist.memories[memory].lanes.map(({ width }) => width);
  const lanes = mask.map((bit, lane) => signExtend(lowering.graph, lowering.limbs(bit), 1, widths[lane]));
  return concatenate(lowering.graph, lanes, widths);
}

function writeAccess(lowering: Lowering, memory: number, port: NetWritePort): Access {
  const { graph } = lowering;
  const { base, wordBytes, accessBytes: bytes } = graph.layout.memories[memory];
  const address = lowering.limbs(port.address);
  const offset = graph.binary("mul", graph.convert(address[0], false), wordBytes);
  const mask = bitMask(lowering, memory, port);
  const steps = lowering.limbs(port.data).map((limb, index) => {
    const action: Action = { kind: "write", base: base + 8 * index, bytes };
    return { action, args: mask ? [offset, limb, mask[index]] : [offset, limb] };
  });
  const inRange = isBelow(graph, address, lowering.netlist.memories[memory].depth);
  return { guard: narrowed(narrowed([], lowering.bit(port.enable)), inRange), steps };
}

function effectsOf({ guard, steps }: Access): Effect[] {
  return steps.map((step) => ({ ...step, guard }));
}

/** The same access in two parts: one notes its arguments, and the other carries it out in a later phase. */
function postponed(graph: Graph, { guard, steps }: Access): [Effect[], Effect[]] {
  const flag = graph.state(graph.layout.allocate(4), 1);
  const note = stores(guard, flag.offset, [graph.constant(false, 1)]);
  const noted = steps.map(({ action, args }) => ({
    action,
    args: args.map((arg) => {
      if (arg.value !== undefined) return arg;
      const kept = graph.state(graph.layout.allocate(arg.long ? 8 : 4), arg.bits, arg.long);
      note.push(...stores(guard, kept.offset, [arg]));
      return kept;
    }),
  }));
  const pending = narrowed([], flag);
  return [
    note,
    [...stores(pending, flag.offset, [graph.constant(false, 0)]), ...effectsOf({ guard: pending, steps: noted })],
  ];
}

/**
 * The work of a memory's ports in the `active` domains: `now` with the registers, and `later` after them. Writes wait
 * only if the memory `isReadAsync`, since logic may then look at it at any time.
 */
export function memoryEffects(
  lowering: Lowering,
  memory: number,
  active: readonly boolean[],
  isReadAsync: boolean,
): { now: Sequence; later: Sequence } {
  const { domains, memories, nodes } = lowering.netlist;
  const { reads, writes, readDuringWrite } = memories[memory];
  const clockOf = ({ domain }: NetReadPort | NetWritePort): number | undefined => nodes[domains[domain].clock].signal;
  const seesWrites = (port: NetReadPort): boolean =>
    readDuringWrite === "new" && writes.some((write) => clockOf(write) === clockOf(port));
  const reading = (late: boolean): Access[] =>
    reads
      .filter((port) => active[port.domain] && seesWrites(port) === late)
      .map((port) => readAccess(lowering, memory, port));
  const writing = writes.filter((port) => active[port.domain]).map((port) => writeAccess(lowering, memory, port));

  const early = reading(false).flatMap(effectsOf);
  const late = [...writing, ...reading(true)];
  if (!isReadAsync) return { now: [...early, ...late.flatMap(effectsOf)], later: [] };
  const parts = late.map((access) => postponed(lowering.graph, access));
  return { now: [...early, ...parts.flatMap(([note]) => note)], later: parts.flatMap(([, act]) => act) };
}
