import type { FlatNetlist, NodeId, SignalId } from "../hdl/backend.js";
import type { Machine } from "./engine.js";
import { WordStream } from "./random.js";

/** Fills all state that has no `init` with random bits, as an ASIC powers up. */
export function randomizeState(flat: FlatNetlist, machine: Machine, seed: number): void {
  const random = new WordStream(seed, "state");
  const fill = (cells: Uint8Array | Uint16Array | Uint32Array, at: number, width: number): void => {
    for (let low = 0; low < width; low += 32) cells[at + low / 32] = random.next() >>> Math.max(0, 32 + low - width);
  };
  const registers = flat.registers.filter(({ init }) => init === undefined).map(({ signal }) => signal);
  for (const signal of [...registers, ...flat.memories.flatMap(({ reads }) => reads.map(({ data }) => data))]) {
    fill(machine.words, machine.slot(signal), flat.signals[signal].width);
    machine.deposit(signal);
  }
  for (const [index, { init, depth, width }] of flat.memories.entries()) {
    if (init.length > 0) continue;
    const { cells, stride } = machine.memory(index);
    for (let address = 0; address < depth; address++) fill(cells, address * stride, width);
  }
}

/** The signal that a domain's reset is, or is the inverse of. */
export function resetSource({ nodes }: FlatNetlist, reset: NodeId): { signal?: SignalId; inverted: boolean } {
  const inverted = nodes[reset].op === "not";
  return { signal: nodes[inverted ? nodes[reset].args[0] : reset].signal, inverted };
}

/** The inputs that serve as resets, each with the level that asserts it. */
export function resetInputs(flat: FlatNetlist): Map<SignalId, 0 | 1> {
  const levels = new Map<SignalId, 0 | 1>();
  for (const { reset, activeLow } of flat.domains) {
    if (reset === undefined) continue;
    const { signal, inverted } = resetSource(flat, reset);
    if (signal === undefined || flat.signals[signal].role !== "input" || levels.has(signal)) continue;
    levels.set(signal, activeLow === inverted ? 1 : 0);
  }
  for (const { implicit, signal, activeLow } of flat.ports)
    if (implicit === "reset") levels.set(signal, activeLow ? 0 : 1);
  return levels;
}
