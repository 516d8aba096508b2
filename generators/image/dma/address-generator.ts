import {
  Bool,
  type BoolType,
  connect,
  Decoupled,
  type DecoupledType,
  fire,
  input,
  type Module,
  mux,
  output,
  type Port,
  reg,
  Struct,
  type StructType,
  UInt,
  type UIntType,
  when,
} from "../../../hdl/index.js";
import { defineBlock } from "../../common/block.js";
import { delayed } from "../../common/delay.js";
import { type Options, type Resolved, resolveOptions } from "../../common/options.js";
import { addressBits, coordinateBits } from "../options.js";

export const addressGeneratorOptions = { addressBits, coordinateBits };

/** Where an image lies in memory, and the order in which to walk it. */
export const imageFields = (shape: Resolved<typeof addressGeneratorOptions>) => ({
  base: UInt(shape.addressBits),
  pitch: UInt(shape.addressBits),
  width: UInt(shape.coordinateBits),
  height: UInt(shape.coordinateBits),
  size: UInt(3),
  column: Bool,
});

type AddressGeneratorPorts = {
  settings: Port<
    "input",
    StructType<{
      base: UIntType;
      /** Bytes from one row to the next. It wraps, so it may stand for a negative number. */
      pitch: UIntType;
      width: UIntType;
      height: UIntType;
      /** Bytes from one pixel to the next: 1, 2 or 4. */
      size: UIntType;
      /** Walk down each column in turn, not along each row. */
      column: BoolType;
    }>
  >;
  start: Port<"input", BoolType>;
  busy: Port<"output", BoolType>;
  done: Port<"output", BoolType>;
  out: Port<"output", DecoupledType<StructType<{ address: UIntType; endOfLine: BoolType; last: BoolType }>>>;
};

/**
 * Gives `base + y * pitch + x * size` for each pixel, one a cycle from the cycle after `start`, with adders alone.
 * `done` pulses in the cycle after the last is taken, or after `start` if the image is empty.
 */
export function AddressGenerator(options?: Options<typeof addressGeneratorOptions>): Module<AddressGeneratorPorts> {
  const shape = resolveOptions("AddressGenerator", addressGeneratorOptions, options);
  const Address = UInt(shape.addressBits);
  const ports = {
    settings: input(Struct(imageFields(shape))),
    start: input(Bool),
    busy: output(Bool),
    done: output(Bool),
    out: output(Decoupled(Struct({ address: Address, endOfLine: Bool, last: Bool }))),
  };
  return defineBlock("AddressGenerator", shape, ports, (io) => {
    const { base, pitch, width, height, size, column } = io.settings;
    const busy = reg(Bool, { init: false });
    const address = reg(Address);
    const lineStart = reg(Address);
    const pixelsLeft = reg(UInt(shape.coordinateBits));
    const linesLeft = reg(UInt(shape.coordinateBits));

    const lineLength = mux(column, height, width);
    const endOfLine = pixelsLeft.eq(1);
    const last = endOfLine.and(linesLeft.eq(1));
    const starts = io.start.and(busy.not());
    const isEmpty = width.eq(0).or(height.eq(0));
    const following = mux(endOfLine, lineStart, address).add(mux(column.xor(endOfLine), pitch, size));
    when(starts, () => {
      busy.set(isEmpty.not());
      address.set(base);
      lineStart.set(base);
      pixelsLeft.set(lineLength);
      linesLeft.set(mux(column, width, height));
    }).elseWhen(fire(io.out), () => {
      busy.set(last.not());
      address.set(following);
      pixelsLeft.set(mux(endOfLine, lineLength, pixelsLeft.sub(1)));
      when(endOfLine, () => {
        lineStart.set(following);
        linesLeft.set(linesLeft.sub(1));
      });
    });

    io.out.valid.set(busy);
    connect(io.out.bits, { address, endOfLine, last });
    io.busy.set(busy);
    io.done.set(delayed(starts.and(isEmpty).or(fire(io.out).and(last)), { init: false }));
  });
}
