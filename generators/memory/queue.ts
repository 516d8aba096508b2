import {
  Bool,
  connect,
  fire,
  indexBits,
  instance,
  type Module,
  mux,
  reg,
  Struct,
  UInt,
  when,
  wire,
} from "../../hdl/index.js";
import { upDownCounter } from "../common/counters.js";
import { DelayFifo } from "../common/delay-fifo.js";
import { Fifo } from "../common/fifo.js";
import { integer, type Options, resolveOptions } from "../common/options.js";
import { fixedMemoryOptions } from "./fixed.js";
import { defineMemory, type MemoryModelPorts } from "./model.js";

export const queueMemoryOptions = {
  interval: integer(55, [1, 65535], "Cycles between the starts of two lines."),
  ...fixedMemoryOptions,
};

/**
 * A memory with one latency and a limit on bandwidth. Each read or write starts when it is accepted, or `interval`
 * cycles after the one before if that is later, and a read is answered `latency` cycles after its start, in order.
 * Nothing is accepted while the next start is over `slots` intervals away, nor a read while `slots` are in flight.
 */
export function QueueMemory(options: Options<typeof queueMemoryOptions> = {}): Module<MemoryModelPorts> {
  const resolved = resolveOptions("QueueMemory", queueMemoryOptions, options);
  const { latency, interval, slots, idBits } = resolved;
  const Id = UInt(idBits);
  const Time = UInt(indexBits((slots + 1) * interval + 1));
  return defineMemory(resolved, {
    name: "QueueMemory",
    readQueue: slots,
    answersInOrder: true,
    timing: (request, answerTaken) => {
      const now = reg(Time, { init: 0 });
      now.set(now.add(1));
      const untilStart = reg(Time, { init: 0 });
      const waiting = instance(Fifo({ type: Struct({ id: Id, start: Time }), depth: slots }));
      const started = instance(DelayFifo({ type: Id, depth: slots, latency }));

      const reading = wire(Bool);
      const inFlight = upDownCounter(slots, { up: reading, down: answerTaken });
      const ready = untilStart.le(slots * interval).and(request.isWrite.or(inFlight.ne(slots)));
      const accepted = request.valid.and(ready);
      reading.set(accepted.and(request.isWrite.not()));
      when(accepted, () => untilStart.set(untilStart.add(interval - 1))).elseWhen(untilStart.ne(0), () =>
        untilStart.set(untilStart.sub(1)),
      );

      waiting.in.valid.set(reading.and(untilStart.ne(0)));
      connect(waiting.in.bits, { id: request.id, start: now.add(untilStart) });
      waiting.out.ready.set(waiting.out.bits.start.eq(now));
      started.in.valid.set(fire(waiting.out).or(reading.and(untilStart.eq(0))));
      started.in.bits.set(mux(waiting.out.valid, waiting.out.bits.id, request.id));
      started.out.ready.set(answerTaken);
      return { ready, answer: { valid: started.out.valid, id: started.out.bits }, readQueueUsed: inFlight };
    },
  });
}
