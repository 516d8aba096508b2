export { checkSources } from "./lint/check-sources.js";
export { findTool, ToolError } from "./tools.js";
