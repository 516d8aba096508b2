/** The options that the image blocks share. */
import { InputError } from "../../hdl/index.js";
import { choice, integer, powerOfTwo, type Resolved } from "../common/options.js";

export const pixelBits = choice(8, [8, 16], "Bits in a pixel.");
export const coordinateBits = integer(12, [4, 16], "Bits in a width, a height or a coordinate.");
export const addressBits = integer(32, [16, 32], "Bits in a byte address.");
export const areas = integer(4, [1, 4], "Input images, each with an area of its own in the window cache.");
export const fifoDepth = powerOfTwo(16, [4, 1024], "Items in each output FIFO.");

export const dmaOptions = {
  coordinateBits,
  addressBits,
  dataBits: choice(32, [32, 64, 128], "Bits in an AXI beat."),
  maxBurst: integer(16, [1, 256], "The most beats in a burst."),
  fifoBeats: powerOfTwo(64, [1, 1024], "Beats in a data FIFO; at least maxBurst."),
};

export type DmaShape = Resolved<typeof dmaOptions>;

export function checkDmaShape(block: string, { maxBurst, fifoBeats }: DmaShape): void {
  if (fifoBeats >= maxBurst) return;
  throw new InputError(
    `${block}: fifoBeats must hold a burst of ${maxBurst} beats, but it is ${fifoBeats}. Raise it, or lower maxBurst.`,
  );
}

/** Below this depth a FIFO is cheaper in flip-flops than in a block RAM. */
export const storageFor = (depth: number): "ram" | "registers" => (depth >= 16 ? "ram" : "registers");
