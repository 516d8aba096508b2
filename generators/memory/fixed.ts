import { fire, instance, type Module, UInt } from "../../hdl/index.js";
import { upDownCounter } from "../common/counters.js";
import { DelayFifo } from "../common/delay-fifo.js";
import { integer, type Options, resolveOptions } from "../common/options.js";
import { defineMemory, type MemoryModelPorts, modelOptions } from "./model.js";

export const fixedMemoryOptions = {
  latency: integer(430, [1, 65535], "Cycles from accepting a read to answering it."),
  slots: integer(64, [1, 1024], "Reads in flight."),
  ...modelOptions,
};

/**
 * A memory with one latency and no limit on bandwidth: a read accepted in cycle t is answered from cycle t + `latency`,
 * a beat a cycle, in order. Writes cost nothing. A read waits while `slots` others are in flight.
 */
export function FixedMemory(options: Options<typeof fixedMemoryOptions> = {}): Module<MemoryModelPorts> {
  const resolved = resolveOptions("FixedMemory", fixedMemoryOptions, options);
  const { latency, slots, idBits } = resolved;
  return defineMemory(resolved, {
    name: "FixedMemory",
    readQueue: slots,
    answersInOrder: true,
    timing: (request, answerTaken) => {
      const inFlight = instance(DelayFifo({ type: UInt(idBits), depth: slots, latency }));
      inFlight.in.valid.set(request.valid.and(request.isWrite.not()));
      inFlight.in.bits.set(request.id);
      inFlight.out.ready.set(answerTaken);
      return {
        ready: request.isWrite.or(inFlight.in.ready),
        answer: { valid: inFlight.out.valid, id: inFlight.out.bits },
        readQueueUsed: upDownCounter(slots, { up: fire(inFlight.in), down: answerTaken }),
      };
    },
  });
}
