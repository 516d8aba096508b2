export { CdrFilter } from "./cdr-filter.js";
export { LinkController } from "./link-controller.js";
export { LoopProtect } from "./loop-protect.js";
