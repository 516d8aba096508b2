export { icarus } from "./engines/icarus.js";
export type { OutsideEngine } from "./engines/outside-engine.js";
export type { OutsideOptions } from "./engines/target.js";
export { verilator } from "./engines/verilator.js";
export { type ImportOptions, importVerilog } from "./import/import-verilog.js";
export { type VerilogWrapper, wrapVerilog } from "./import/wrapper.js";
export { checkSources } from "./lint/check-sources.js";
export { findTool, ToolError } from "./tools.js";
