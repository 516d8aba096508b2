import { fileURLToPath } from "node:url";
import { type Module, UInt } from "ferrite-hdl";
import { Fifo, RoundRobinArbiter, SkidBuffer } from "ferrite-hdl/generators";

export const tightFile: string = fileURLToPath(new URL("blocks.v", import.meta.url));

const type = UInt(8);

/** Each module of that file, and the library's block with the same function. */
export const tightPairs: Readonly<Record<string, Module>> = {
  TightFifo: Fifo({ type, depth: 16 }),
  TightSkidBuffer: SkidBuffer({ type }),
  TightArbiter: RoundRobinArbiter({ type, inputs: 4 }),
};
