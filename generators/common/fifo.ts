import {
  Bool,
  type BoolType,
  connect,
  type DecoupledType,
  fire,
  indexBits,
  input,
  type Module,
  memory,
  output,
  type Port,
  pack,
  reg,
  type Target,
  type Type,
  UInt,
  type UIntType,
  type Value,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { upDownCounter, wrappingCounter } from "./counters.js";
import { choice, integer, type Options, type Resolved, resolveOptions } from "./options.js";
import { streamPorts } from "./stream.js";

export const fifoOptions = {
  depth: integer(16, [1, 2 ** 20], "How many items it holds."),
  storage: choice("registers", ["registers", "ram"], "Flip-flops or distributed RAM, or else block RAM."),
};

type FifoOptions<T extends Type> = { type: T } & Options<typeof fifoOptions>;

/** The logic of both FIFOs. Returns the number of items held. */
function queue<T extends Type>(
  io: {
    in: { valid: Bool; ready: Target<typeof Bool>; bits: Value<T> };
    out: { valid: Target<typeof Bool>; ready: Bool; bits: Target<T> };
    flush?: Bool;
  },
  type: T,
  { depth, storage }: Resolved<typeof fifoOptions>,
): UInt {
  const items = memory(type, { depth, readDuringWrite: storage === "ram" ? "forbidden" : "old" });
  const push = fire(io.in);
  const pop = fire(io.out);
  const count = upDownCounter(depth, { up: push, down: pop, clear: io.flush });
  const tail = wrappingCounter(depth, { enable: push, clear: io.flush });
  // The count never passes the depth, so the depth's own ones are enough to recognise it.
  io.in.ready.set(count.and(depth).ne(depth));
  when(push, () => items.write(tail.value, io.in.bits));

  if (storage === "registers") {
    const head = wrappingCounter(depth, { enable: pop, clear: io.flush });
    io.out.valid.set(count.ne(0));
    connect(io.out.bits, items.readAsync(head.value));
    return count;
  }

  // The RAM's own read register holds the item on offer.
  const offering = reg(Bool, { init: false });
  const fetch = count.ne(pack(offering)).and(offering.not().or(io.out.ready));
  const head = wrappingCounter(depth, { enable: fetch, clear: io.flush });
  offering.set(fetch.or(offering.and(io.out.ready.not())));
  if (io.flush !== undefined) when(io.flush, () => offering.set(false));
  io.out.valid.set(offering);
  connect(io.out.bits, items.read(head.value, { enable: fetch }));
  return count;
}

type FifoPorts<T extends Type> = {
  count: Port<"output", UIntType>;
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", DecoupledType<T>>;
};

/**
 * A first-in, first-out queue. `count` is the number of items held, and `in.ready` is high while it is below `depth`.
 * No output depends on an input of the same cycle.
 *
 * Latency: one cycle in registers, two in RAM. It moves an item every cycle when `depth` is above the latency.
 */
export function Fifo<T extends Type>({ type, ...options }: FifoOptions<T>): Module<FifoPorts<T>> {
  const resolved = resolveOptions("Fifo", fifoOptions, options);
  const ports = { ...streamPorts(type), count: output(UInt(indexBits(resolved.depth + 1))) };
  return defineBlock("Fifo", { type, ...resolved }, ports, (io) => io.count.set(queue(io, type, resolved)));
}

type FlushableFifoPorts<T extends Type> = {
  count: Port<"output", UIntType>;
  flush: Port<"input", BoolType>;
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", DecoupledType<T>>;
};

/** A `Fifo` that is empty in the cycle after `flush`. An item accepted during `flush` is dropped too. */
export function FlushableFifo<T extends Type>({ type, ...options }: FifoOptions<T>): Module<FlushableFifoPorts<T>> {
  const resolved = resolveOptions("FlushableFifo", fifoOptions, options);
  const ports = { ...streamPorts(type), count: output(UInt(indexBits(resolved.depth + 1))), flush: input(Bool) };
  return defineBlock("FlushableFifo", { type, ...resolved }, ports, (io) => io.count.set(queue(io, type, resolved)));
}
