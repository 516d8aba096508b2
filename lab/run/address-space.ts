import { InputError } from "../../hdl/index.js";
import { type Block, wideAt } from "./entries.js";

/** A private space is marked in the top four bits of an address, less the very highest. */
const markBits = 4;

/**
 * Refuses an address that the hardware cannot hold, and moves the others into the private space of `core`, if there is
 * one. Real addresses have top bits that are all 0 or all 1, so no two cores' spaces meet.
 */
export function placeAddresses(block: Block, trace: string, addressBits: number, core?: number): void {
  if (addressBits === 64 && core === undefined) return;
  const usable = core === undefined ? addressBits : addressBits - markBits;
  const halves = (value: bigint): number[] => [0n, 32n].map((low) => Number(BigInt.asIntN(32, value >> low)));
  const [topLow, topHigh] = halves(-1n << BigInt(usable));
  const [markLow, markHigh] = halves(BigInt(core ?? 0) << BigInt(usable));
  const { addresses } = block;
  for (let index = 0; index < block.length; index++) {
    const top = (addresses[2 * index] & topLow) | (addresses[2 * index + 1] & topHigh);
    if (top !== 0 && !(addressBits === 64 && top === topHigh)) {
      const cause = core === undefined ? `${usable} bits` : `the ${usable} bits of a core's own address space`;
      const wayOut = addressBits < 64 ? "Widen the addresses." : "Pass --shared-memory.";
      throw new InputError(
        `${trace}: address 0x${wideAt(addresses, index).toString(16)} does not fit in ${cause}. ${wayOut}`,
      );
    }
    addresses[2 * index] ^= markLow;
    addresses[2 * index + 1] ^= markHigh;
  }
}
