import {
  connect,
  type DecoupledType,
  fire,
  indexBits,
  instance,
  type Module,
  type Port,
  reg,
  type Type,
  UInt,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { upDownCounter } from "./counters.js";
import { Fifo } from "./fifo.js";
import { integer, type Options, resolveOptions } from "./options.js";
import { streamPorts } from "./stream.js";

export const delayFifoOptions = {
  depth: integer(16, [1, 4096], "How many items it holds."),
  latency: integer(8, [1, 65536], "Cycles from taking an item to offering it."),
};

type DelayFifoPorts<T extends Type> = {
  in: Port<"input", DecoupledType<T>>;
  out: Port<"output", DecoupledType<T>>;
};

/**
 * A FIFO that offers an item taken in cycle t no earlier than cycle t + `latency`: a long wire, or a slow device.
 *
 * Cost: a `Fifo`, and a second one of times that is never stalled, so that no time waits long enough to wrap.
 */
export function DelayFifo<T extends Type>({
  type,
  ...options
}: { type: T } & Options<typeof delayFifoOptions>): Module<DelayFifoPorts<T>> {
  const { depth, latency } = resolveOptions("DelayFifo", delayFifoOptions, options);
  const Time = UInt(indexBits(latency + 1));
  return defineBlock("DelayFifo", { type, depth, latency }, streamPorts(type), (io) => {
    const items = instance(Fifo({ type, depth }));
    connect(items.in, io.in);
    if (latency === 1) return connect(io.out, items.out);

    const dueTimes = instance(Fifo({ type: Time, depth }));
    const now = reg(Time, { init: 0 });
    now.set(now.add(1));
    dueTimes.in.valid.set(fire(io.in));
    dueTimes.in.bits.set(now.add(latency));
    dueTimes.out.ready.set(dueTimes.out.bits.eq(now));

    const ripening = fire(dueTimes.out);
    const ripe = upDownCounter(depth, { up: ripening, down: fire(io.out) });
    io.out.valid.set(ripening.or(ripe.ne(0)));
    connect(io.out.bits, items.out.bits);
    items.out.ready.set(fire(io.out));
  });
}
