import { Bool, Decoupled, input, output, Struct, UInt } from "../../hdl/index.js";
import { MemoryPort, type PortShape } from "../memory/port.js";
import { CacheEvents } from "./events.js";

const Maintenance = (addressBits: number) =>
  Struct({
    /** Write dirty lines back. */
    flush: Bool,
    /** Then forget the lines. Without `flush`, what was written to them is lost. */
    invalidate: Bool,
    /** Every line, not only that of `address`. */
    all: Bool,
    address: UInt(addressBits),
  });

/** The ports of a `Cache`. `maintain` is there only with the option `maintenance`. */
export function cachePorts(shapes: Record<"cpu" | "memory", Required<PortShape>>, maintenance: boolean) {
  const ports = {
    cpu: input(MemoryPort(shapes.cpu)),
    memory: output(MemoryPort(shapes.memory)),
    events: output(CacheEvents(shapes.cpu.cores)),
    idle: output(Bool),
  };
  const optional = { maintain: input(Decoupled(Maintenance(shapes.cpu.addressBits))) };
  return { ...ports, ...(maintenance ? optional : {}) } as typeof ports & typeof optional;
}

export type CachePorts = ReturnType<typeof cachePorts>;
