import { expect } from "vitest";
import { seededRandom } from "../../../sim/index.js";
import { beatBytes, randomBurst } from "../../models/axi-burst.js";

/** A task that writes random bursts of every kind into its own zeroed 512 bytes, and checks every read against a copy. */
export function* randomTraffic(sim, port, { seed = 1, base = 0, lanes = 4, ids = 1, rounds = 12, stall = 0.3 }) {
  const random = seededRandom(seed);
  const [aw, w, ar] = [port.aw, port.w, port.ar].map((channel) => sim.source(channel, { stall }));
  const [b, r] = [port.b, port.r].map((channel) => sim.sink(channel, { stall, big: true }));
  const copy = new Uint8Array(base + 512);
  const burstsIn = (half) =>
    Array.from({ length: 8 }, () => randomBurst(random, { base: base + 256 * half, bytes: 256, lanes, ids }));
  const byteOf = (data, address) => Number((BigInt(data) >> BigInt(8 * (address % lanes))) & 255n);

  // Each round writes one half while it reads the other. Writes share an id, which keeps them in order.
  for (let round = 0; round < rounds; round++) {
    const writeId = random.below(ids);
    const writes = burstsIn(round % 2).map((burst) => ({ ...burst, id: writeId }));
    for (const burst of writes) {
      for (const [beat, addresses] of beatBytes(burst).entries()) {
        const data = random.bits(8 * lanes);
        const written = addresses.filter(() => random.chance(0.8));
        for (const address of written) copy[address] = byteOf(data, address);
        w.push({
          data,
          strobe: written.reduce((sum, each) => sum + 2 ** (each % lanes), 0),
          last: beat === burst.length,
        });
      }
    }
    const reads = burstsIn(1 - (round % 2));
    ar.push(...reads);
    yield 1 + random.below(10);
    aw.push(...writes);
    const beats = reads.reduce((sum, { length }) => sum + length + 1, 0);
    yield () => b.items.length === writes.length && r.items.length === beats;

    expect(b.items.splice(0).map(({ id, response }) => [Number(id), response])).toEqual(
      writes.map(({ id }) => [id, "OKAY"]),
    );
    for (const burst of reads) {
      for (const addresses of beatBytes(burst)) {
        const [{ data, response }] = r.items.splice(
          r.items.findIndex(({ id }) => Number(id) === burst.id),
          1,
        );
        expect([response, ...addresses.map((each) => byteOf(data, each))]).toEqual([
          "OKAY",
          ...addresses.map((each) => copy[each]),
        ]);
      }
    }
  }
}
