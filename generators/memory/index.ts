export { BankedMemory } from "./banked/banked.js";
export { FixedMemory } from "./fixed.js";
export type { MemoryModelPorts } from "./model.js";
export { MemoryPort, MemoryRequest, MemoryResponse, type PortShape } from "./port.js";
export { QueueMemory } from "./queue.js";
