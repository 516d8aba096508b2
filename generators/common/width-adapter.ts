import {
  at,
  cat,
  Decoupled,
  type DecoupledType,
  fire,
  InputError,
  input,
  type Module,
  output,
  type Port,
  reg,
  UInt,
  type UIntType,
  unpack,
  Vec,
  when,
} from "../../hdl/index.js";
import { defineBlock } from "./block.js";
import { wrappingCounter } from "./counters.js";
import { integer, type Options, resolveOptions } from "./options.js";

export const widthAdapterOptions = {
  inBits: integer(32, [1, 65536], "Width of the words that come in."),
  outBits: integer(8, [1, 65536], "Width of the words that go out."),
};

type WidthAdapterPorts = {
  in: Port<"input", DecoupledType<UIntType>>;
  out: Port<"output", DecoupledType<UIntType>>;
};

/**
 * Splits wide words into narrow ones, or gathers narrow words into wide ones, lowest part first.
 * One width must be a multiple of the other. The narrow side moves a word every cycle.
 *
 * Latency: none. Splitting stores nothing; gathering stores all parts but the last.
 */
export function WidthAdapter(options: Options<typeof widthAdapterOptions> = {}): Module<WidthAdapterPorts> {
  const { inBits, outBits } = resolveOptions("WidthAdapter", widthAdapterOptions, options);
  const parts = Math.max(inBits, outBits) / Math.min(inBits, outBits);
  if (!Number.isInteger(parts)) {
    throw new InputError(
      `WidthAdapter: one of inBits and outBits must be a multiple of the other, but they are ${inBits} and ${outBits}.`,
    );
  }
  const ports = { in: input(Decoupled(UInt(inBits))), out: output(Decoupled(UInt(outBits))) };

  return defineBlock("WidthAdapter", { inBits, outBits }, ports, (io) => {
    if (inBits >= outBits) {
      const part = wrappingCounter(parts, { enable: fire(io.out) });
      io.out.valid.set(io.in.valid);
      io.out.bits.set(at(unpack(Vec(parts, UInt(outBits)), io.in.bits), part.value));
      io.in.ready.set(io.out.ready.and(part.last));
      return;
    }
    const part = wrappingCounter(parts, { enable: fire(io.in) });
    const gathered = reg(UInt(outBits - inBits));
    io.out.valid.set(io.in.valid.and(part.last));
    io.out.bits.set(cat(io.in.bits, gathered));
    io.in.ready.set(io.out.ready.or(part.last.not()));
    when(fire(io.in), () => gathered.set(io.out.bits.slice(outBits - 1, inBits)));
  });
}
