import type { Random } from "../../sim/index.js";

/** A load or a store by a program. */
export interface Demand {
  readonly pc: bigint;
  readonly address: bigint;
  readonly isWrite: boolean;
}

/** The bytes that traffic stays in. They wrap round the top of the address space. */
export interface Region {
  readonly base: bigint;
  readonly bytes: number;
  readonly addressBits: number;
}

const strides = [8, 16, 64, 64, 64, -64, 128, -128, 192, 320, 1024, 4096, -8];

/** The next offset of one instruction: a stride, a cycle of strides, a repeated chase, or no pattern. */
function walker(random: Random, bytes: number): () => number {
  const anywhere = (): number => random.below(bytes / 4) * 4;
  const kind = random.pick(["stride", "stride", "stride", "cycle", "chase", "random"]);
  if (kind === "random") return anywhere;
  let turn = 0;
  if (kind === "chase") {
    // A step of 4 KiB keeps the chase in one set of a small cache, so that it misses on every lap.
    const first = anywhere();
    const chain = Array.from({ length: 12 }, () => (first + random.below(64) * 4096) % bytes);
    return () => chain[turn++ % chain.length];
  }
  const steps = Array.from({ length: kind === "cycle" ? 2 + random.below(3) : 1 }, () => random.pick(strides));
  let offset = anywhere();
  return () => {
    offset = (offset + steps[turn++ % steps.length] + bytes) % bytes;
    return offset;
  };
}

/** Loops of one to three instructions, with something in them for every kind of prefetcher to learn. */
export function mixedTraffic(random: Random, count: number, { base, bytes, addressBits }: Region): Demand[] {
  const demands: Demand[] = [];
  while (demands.length < count) {
    const body = Array.from({ length: 1 + random.below(3) }, () => ({
      pc: BigInt(0x400 + 4 * random.below(48)),
      isWrite: random.chance(0.3),
      next: walker(random, bytes),
    }));
    for (let laps = 20 + random.below(150); laps > 0; laps--) {
      for (const { pc, isWrite, next } of body) {
        demands.push({ pc, isWrite, address: BigInt.asUintN(addressBits, base + BigInt(next())) });
      }
    }
  }
  return demands.slice(0, count);
}
