/** `ferrite sweep examples/study.ts`: which L1 and prefetcher suit the bundled traces? */
import { bundledTraces, defineStudy } from "ferrite-hdl/lab";

export default defineStudy({
  traces: bundledTraces(),
  options: { limit: 200_000 },
  axes: { size: ["4K", "16K"], ways: [2, 4], prefetcher: ["none", "rpt", "hybrid"] },
});
