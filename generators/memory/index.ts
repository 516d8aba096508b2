export { MemoryPort, MemoryRequest, MemoryResponse, type PortShape } from "./port.js";
