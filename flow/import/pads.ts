/** The pins of an imported module, as Ferrite's `inout` pads. */
import { connect, inout, type Port, pack, type Target, type Type, typeOf, unpack } from "../../hdl/index.js";
import type { Nets } from "./nets.js";
import type { Bits, YosysPort } from "./yosys-json.js";

type Pad = NonNullable<YosysPort["pad"]>;

/** It has one enable if all of its pins share one. */
export function portOfPad({ enable }: Pad): Port {
  return new Set(enable).size > 1 ? inout(enable.length, { enablePerBit: true }) : inout(enable.length);
}

export function shapeOfPad({ type }: Port): { width: number; isPerBit: boolean } {
  const { out, enable } = (type as ReturnType<typeof inout>["type"]).fields;
  return { width: out.width, isPerBit: enable.width > 1 };
}

export function readPad(port: unknown, bits: Bits, nets: Nets): void {
  nets.define(bits, pack((port as { in: object }).in));
}

export function drivePad(port: unknown, pad: Pad, nets: Nets): void {
  for (const part of ["out", "enable"] as const) {
    const target = (port as Record<typeof part, Target<Type>>)[part];
    const type = typeOf(target) as Type;
    connect(target as never, unpack(type, nets.read(pad[part].slice(0, type.width))) as never);
  }
}
