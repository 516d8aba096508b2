export { findTool, ToolError } from "./tools.js";
