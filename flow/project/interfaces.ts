/** A design's ports as Vivado's IP packager wants them. */
import { resetInputs } from "../../sim/power-up.js";
import { clockInputs, type ExportedDesign } from "../export-design.js";

export interface BusInterface {
  readonly name: string;
  readonly kind: "aximm" | "axis";
  readonly isLite: boolean;
  readonly isMaster: boolean;
  /** Bytes that a memory-mapped one can address, as a power of two. */
  readonly addressBits: number;
  readonly dataBits: number;
  readonly ports: readonly { readonly logical: string; readonly physical: string }[];
}

export interface Interfaces {
  readonly buses: readonly BusInterface[];
  /** Set if the design has just one, which all its buses then share. */
  readonly clock?: string;
  readonly resets: readonly { readonly name: string; readonly activeLow: boolean }[];
}

export function interfacesOf(design: ExportedDesign): Interfaces {
  const { flat } = design.netlist;
  const ports = flat.ports
    .map((port, index) => ({
      ...port,
      ...flat.signals[port.signal],
      id: port.signal,
      physical: design.verilog.ports[index],
    }))
    .filter(({ physical }) => physical !== "");
  const names = new Set(ports.flatMap(({ bus }) => bus?.name ?? []));
  const buses = [...names].map((name): BusInterface => {
    const own = ports.filter(({ bus }) => bus?.name === name);
    const find = (pattern: RegExp) => own.find(({ bus }) => pattern.test(bus?.signal ?? ""));
    const protocol = own[0].bus?.protocol;
    return {
      name,
      kind: protocol === "axi4-stream" ? "axis" : "aximm",
      isLite: protocol === "axi4-lite",
      isMaster: find(/^(ar|aw|t)valid$/)?.role === "output",
      addressBits: find(/addr$/)?.width ?? 0,
      dataBits: find(/data$/)?.width ?? 0,
      ports: own.map(({ bus, physical }) => ({ logical: String(bus?.signal).toUpperCase(), physical })),
    };
  });
  const clocks = clockInputs(design);
  const levels = resetInputs(flat);
  const resets = ports
    .filter(({ id }) => levels.has(id))
    .map(({ id, physical }) => ({ name: physical, activeLow: levels.get(id) === 0 }));
  return { buses, clock: clocks.length === 1 ? clocks[0] : undefined, resets };
}
