import {
  indexBits,
  input,
  lit,
  type Module,
  mux,
  output,
  type Port,
  reg,
  UInt,
  type UIntType,
  Valid,
  type ValidType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { wrappingCounter } from "../../common/counters.js";
import { delayed } from "../../common/delay.js";
import { integer, type Options, requireOf, resolveOptions } from "../../common/options.js";
import { saturatingDecrement, saturatingIncrement } from "../../common/saturate.js";
import { orAuto } from "../parts/options.js";

export const latencyMonitorOptions = {
  maxDepth: integer(4, [1, 8], "most lines fetched for a miss"),
  initialDepth: orAuto(integer(0, [0, 8], "the depth after reset; auto is maxDepth")),
  window: integer(1000, [1, 65535], "misses in each decision"),
  lowPercent: integer(120, [100, 400], "below this share of the idle latency, the depth rises"),
  highPercent: integer(140, [100, 400], "above this share of the idle latency, the depth falls"),
};

export const monitorPorts = () => ({
  missLatency: input(Valid(UInt(16))),
  idleLatency: input(UInt(16)),
  depth: output(UInt(4)),
});

type LatencyMonitorPorts = {
  /** Cycles from the issue of a demand miss to its data. */
  missLatency: Port<"input", ValidType<UIntType>>;
  /** The same on an idle memory. Hold it steady. */
  idleLatency: Port<"input", UIntType>;
  depth: Port<"output", UIntType>;
};

/**
 * Says how many lines memory has room to prefetch. After each `window` samples, `depth` rises by one if their mean
 * was near the idle latency and falls by one if it was far above. The new depth shows in the next cycle.
 */
export function LatencyMonitor(options: Options<typeof latencyMonitorOptions> = {}): Module<LatencyMonitorPorts> {
  const resolved = resolveOptions("LatencyMonitor", latencyMonitorOptions, options);
  const { maxDepth, initialDepth, window, lowPercent, highPercent } = resolved;
  const init = initialDepth === "auto" ? maxDepth : initialDepth;
  requireOf(
    "LatencyMonitor",
    init <= maxDepth,
    `initialDepth must be at most maxDepth (${maxDepth}), but it is ${init}.`,
  );
  requireOf(
    "LatencyMonitor",
    lowPercent <= highPercent,
    `lowPercent must be at most highPercent (${highPercent}), but it is ${lowPercent}.`,
  );
  const times = (value: UInt, factor: number): UInt => value.mul(lit(UInt(indexBits(factor + 1)), factor));

  return defineBlock("LatencyMonitor", resolved, monitorPorts(), (io) => {
    const depth = reg(UInt(4), { init });
    const hundredfoldSum = reg(UInt(16 + indexBits(highPercent * window + 1)), { init: 0 });
    const samples = wrappingCounter(window, { enable: io.missLatency.valid });
    const [low, high] = [lowPercent, highPercent].map((percent) => delayed(times(io.idleLatency, percent * window)));
    when(io.missLatency.valid, () => {
      const total = hundredfoldSum.add(times(io.missLatency.bits, 100));
      hundredfoldSum.set(mux(samples.last, 0, total));
      when(samples.last.and(total.lt(low)), () => depth.set(saturatingIncrement(depth, maxDepth)));
      when(samples.last.and(total.gt(high)), () => depth.set(saturatingDecrement(depth)));
    });
    io.depth.set(depth);
  });
}
