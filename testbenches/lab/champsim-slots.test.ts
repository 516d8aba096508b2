import { expect, test } from "vitest";
import { accessesOf, scratchFile } from "../support/traces.js";

/** Where ChampSim's `input_instr` keeps its four source and two destination addresses. */
const slots = [32, 40, 48, 56, 16, 24].map((offset) => ({ offset, isWrite: offset < 32 }));

test("every address of a ChampSim record is read, loads first, whichever slots are in use", async () => {
  const combinations = 2 ** slots.length;
  const bytes = Buffer.alloc(64 * combinations);
  const wanted = [];
  for (let used = 0; used < combinations; used++) {
    const pc = 0x7f00_0040_0000n + BigInt(used);
    bytes.writeBigUInt64LE(pc, 64 * used);
    // Branch flags and register numbers, which are no addresses.
    bytes.set([1, 1, 6, 26, 3, 4, 25, 26], 64 * used + 8);
    for (const [slot, { offset, isWrite }] of slots.entries()) {
      if (!((used >> slot) & 1)) continue;
      const address = BigInt(64 * used + offset) << (used % 2 ? 32n : 0n);
      bytes.writeBigUInt64LE(address, 64 * used + offset);
      wanted.push({ pc, address, isWrite, size: 1 });
    }
  }
  expect(await accessesOf(scratchFile(bytes))).toEqual(wanted);
});
