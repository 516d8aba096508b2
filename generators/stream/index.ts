export { GpuLoadUnit } from "./gpu/gpu-load-unit.js";
export { assembleSimd } from "./simd-instructions.js";
export { StreamEngine } from "./stream-engine.js";
export { StreamReader } from "./stream-reader.js";
export { StreamWriter } from "./stream-writer.js";
