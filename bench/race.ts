import type { Runner } from "./runners.js";

const rounds = 5;
/** How long a timed stretch takes on the slower of the two. */
const stretchSeconds = 0.3;
const icarusSeconds = 0.2;
/** V8 optimises in the background, so warming up goes on while it still gains this much. */
const warmUpGain = 1.1;

/** Cycles a second. */
export interface Rates {
  readonly ours: number;
  readonly theirs: number;
  readonly icarus?: number;
  /** Icarus held an X, so its checksum could not be compared. */
  readonly isIcarusUnknown?: boolean;
}

export class MismatchError extends Error {}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function requireEqual(ours: number, theirs: number, rival: string): void {
  if (ours !== theirs) throw new MismatchError(`The checksums differ: ours is ${ours}, and ${rival}'s is ${theirs}.`);
}

/** Times two runners, and perhaps Icarus, turn by turn on the same cycles. It closes them. */
export async function race(ours: Runner, theirs: Runner, icarus?: Runner): Promise<Rates> {
  const both = async (cycles: number) => {
    const [our, their] = [await ours.run(cycles), await theirs.run(cycles)];
    requireEqual(our.checksum, their.checksum, "Verilator");
    return { checksum: our.checksum, ours: our.seconds, theirs: their.seconds };
  };
  try {
    // Icarus gets through so few cycles that the others run them first, and keep their checksums for it.
    const early: number[] = [];
    let few = 10;
    if (icarus) {
      await icarus.run(0);
      const { seconds } = await icarus.run(few);
      await both(few);
      few = Math.ceil((few * icarusSeconds) / seconds);
      while (early.length < rounds) early.push((await both(few)).checksum);
    }

    let cycles = 100;
    for (let cost = Number.POSITIVE_INFINITY, calm = 0; calm < 2; ) {
      const times = await both(cycles);
      const longer = Math.max(times.ours, times.theirs, 1e-4);
      calm = longer > stretchSeconds / 2 && (times.ours / cycles) * warmUpGain > cost ? calm + 1 : 0;
      cost = times.ours / cycles;
      cycles = Math.ceil(cycles * Math.min(8, stretchSeconds / longer));
    }

    const seconds: Record<"ours" | "theirs" | "icarus", number[]> = { ours: [], theirs: [], icarus: [] };
    let isIcarusUnknown = false;
    for (let round = 0; round < rounds; round++) {
      const times = await both(cycles);
      seconds.ours.push(times.ours);
      seconds.theirs.push(times.theirs);
      const slow = await icarus?.run(few);
      if (!slow) continue;
      seconds.icarus.push(slow.seconds);
      if (Number.isNaN(slow.checksum)) isIcarusUnknown = true;
      else requireEqual(early[round], slow.checksum, "Icarus");
    }
    const rates = { ours: cycles / median(seconds.ours), theirs: cycles / median(seconds.theirs) };
    return icarus ? { ...rates, icarus: few / median(seconds.icarus), isIcarusUnknown } : rates;
  } finally {
    for (const runner of [ours, theirs, icarus]) runner?.close();
  }
}
