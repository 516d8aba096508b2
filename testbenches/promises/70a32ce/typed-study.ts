import { defineStudy } from "ferrite-hdl/lab";

export default defineStudy({
  traces: ["walk.lackey.xz"],
  options: { size: "1K", ways: 1, missRegisters: 2, memory: "ddr3-1600", warmup: 100, limit: 5000 },
  axes: { prefetcher: ["next-line", "./mine.ts#Mine"] },
  target: "ice40",
});
