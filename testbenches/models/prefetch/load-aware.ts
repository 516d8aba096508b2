import { type Host, inSpace, type Model } from "./model.js";

export function latencyMonitorModel(
  idle: number,
  { maxDepth = 4, initialDepth = maxDepth, window = 1000, lowPercent = 120, highPercent = 140 } = {},
) {
  const samples: number[] = [];
  const monitor = {
    depth: initialDepth,
    sample(latency: number) {
      if (samples.push(latency) < window) return;
      const sum = samples.splice(0).reduce((a, b) => a + b);
      if (100 * sum < lowPercent * idle * window) monitor.depth = Math.min(maxDepth, monitor.depth + 1);
      if (100 * sum > highPercent * idle * window) monitor.depth = Math.max(0, monitor.depth - 1);
    },
  };
  return monitor;
}

export function loadAwareModel(host: Host, { maxDepth = 4, monitor = { depth: maxDepth } } = {}): Model {
  return {
    access: ({ hit, line }) =>
      Array.from({ length: hit ? 0 : monitor.depth }, (_, index) => line + BigInt(index + 1)).filter(inSpace(host)),
  };
}
