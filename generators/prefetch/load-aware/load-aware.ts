import {
  connect,
  input,
  instance,
  lit,
  type Module,
  mux,
  type Port,
  reg,
  UInt,
  type UIntType,
  type ValidType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { choice, integer } from "../../common/options.js";
import { definePrefetcher } from "../define.js";
import { type PrefetcherPorts, type StatusPorts, statusPorts } from "../interface.js";
import { lineOf } from "../parts/addresses.js";
import { engineQueues, queueOptions } from "../parts/engine.js";
import { LatencyMonitor, latencyMonitorOptions, monitorPorts } from "./latency-monitor.js";

type LoadAwarePorts = PrefetcherPorts &
  StatusPorts & {
    readQueueUsed: Port<"input", UIntType>;
    missLatency: Port<"input", ValidType<UIntType>>;
    idleLatency: Port<"input", UIntType>;
    depth: Port<"output", UIntType>;
  };

/**
 * Fetches the lines after each miss: more while memory answers quickly, and fewer or none while it is loaded.
 * It is meant for the last level. It takes one cycle for a miss and one for each line.
 */
export const LoadAware = definePrefetcher(
  {
    name: "load-aware",
    summary: "Fetches the lines after a miss, and fewer when memory is loaded",
    options: {
      mode: choice(
        "latency",
        ["latency", "fixed", "queue"],
        "what sets the depth: miss latency, nothing, or the read queue",
      ),
      ...latencyMonitorOptions,
      queueLimit: integer(8, [1, 128], "in mode queue, fetch only while fewer reads wait at the memory"),
      ...queueOptions,
    },
  },
  (context, options): Module<LoadAwarePorts> => {
    const { mode, queueLimit, eventQueue, outQueue, ...monitorOptions } = options;
    const monitor = LatencyMonitor(monitorOptions);
    const ports = { ...context.ports, ...statusPorts(), ...monitorPorts(), readQueueUsed: input(UInt(8)) };
    return defineBlock("LoadAware", options, ports, (io) => {
      const deepest = lit(UInt(4), monitorOptions.maxDepth);
      if (mode === "latency") {
        const latency = instance(monitor, { name: "monitor" });
        connect(latency.missLatency, io.missLatency);
        latency.idleLatency.set(io.idleLatency);
        io.depth.set(latency.depth);
      } else io.depth.set(mode === "fixed" ? deepest : mux(io.readQueueUsed.lt(queueLimit), deepest, 0));

      const ahead = reg(UInt(4), { init: 0 });
      const { start, event, emit } = engineQueues(
        io,
        { eventQueue, outQueue },
        {
          valid: io.access.valid.and(io.access.bits.hit.not()).and(io.depth.ne(0)),
          event: { line: lineOf(context, io.access.bits.address), depth: io.depth },
          resting: ahead.eq(0),
        },
      );
      when(start, () => ahead.set(1));
      when(ahead.ne(0), () =>
        emit(event.line.addWide(ahead).toSInt(), {
          next: () => ahead.set(mux(ahead.eq(event.depth), 0, ahead.add(1))),
        }),
      );
    });
  },
);
