import { Bool, Decoupled, InputError, input, output, Struct, UInt, Valid, type Value } from "../../../hdl/index.js";
import { integer, type Option } from "../../common/options.js";

/** The widths that every part of a histogram unit shares. */
export interface HistogramShape {
  readonly pixelBits: number;
  readonly countBits: number;
}

export const shapeOptions = {
  pixelBits: integer(8, [1, 12], "Bits of a pixel; there is a bin for each value."),
  countBits: integer(24, [4, 31], "Bits of a bin: at most 32 - pixelBits, which is also the default if that is less."),
} satisfies Record<keyof HistogramShape, Option<number>>;

/** The sum of all values has to fit in one 32-bit word, so wide pixels narrow the default count. */
export function resolveShape(block: string, resolved: HistogramShape, given?: Partial<HistogramShape>): HistogramShape {
  const { pixelBits, countBits } = resolved;
  const most = 32 - pixelBits;
  if (countBits > most && given?.countBits !== undefined) {
    throw new InputError(
      `${block}: countBits must be at most ${most} with ${pixelBits}-bit pixels, but it is ${countBits}.`,
    );
  }
  return { pixelBits, countBits: Math.min(countBits, most) };
}

export const Pixels = ({ pixelBits }: HistogramShape) => Decoupled(Struct({ pixel: UInt(pixelBits), last: Bool }));

export const Words = Decoupled(Struct({ data: UInt(32), last: Bool }));

/** The values that are counted, both ends included. */
export const Mask = ({ pixelBits }: HistogramShape) => Struct({ low: UInt(pixelBits), high: UInt(pixelBits) });

export function passesMask(pixel: UInt, mask: Value<ReturnType<typeof Mask>>): Bool {
  return pixel.ge(mask.low).and(pixel.le(mask.high));
}

/** The ports of the part that owns the bins, which is all that the two units differ in. */
export const binPorts = (shape: HistogramShape) => ({
  in: input(Pixels(shape)),
  mask: input(Mask(shape)),
  /** A bin that is being added to. */
  touched: output(Valid(UInt(shape.pixelBits))),
  /** High in the cycle of a group's last write. */
  counted: output(Bool),
  /** A count was lost to saturation in this cycle. */
  saturated: output(Bool),
  /** Reads a bin and zeroes it. Its count is on `scanned` from the next cycle until the next read. */
  scan: input(Valid(UInt(shape.pixelBits))),
  scanned: output(UInt(shape.countBits)),
});
