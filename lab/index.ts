export { checkPrefetcher } from "./conformance/check-prefetcher.js";
export { loadExport } from "./loading/user-file.js";
export type { TraceFormat } from "./traces/detect.js";
export { type ReadTraceOptions, readTrace } from "./traces/read-trace.js";
export { recordKinds, recordLayout } from "./traces/records.js";
