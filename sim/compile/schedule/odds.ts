import type { Word } from "../words/word.js";

/** A set of the 64 cycles that were sampled, as two words of bits. */
export type Samples = readonly [number, number];

/** In which sampled cycles a word was other than 0; nothing if it was not sampled. */
export type Profile = (word: Word) => Samples | undefined;

/** How often a piece of code runs: what was seen, and what one would guess without looking. */
export interface Odds {
  readonly samples: Samples;
  readonly guess: number;
}

export const sampleCount = 64;
export const always: Odds = { samples: [-1, -1], guess: 1 };
/** The guess counts as this many samples. */
const guessWeight = 2;

function countOnes(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The share of all cycles, above 0 and up to 1. */
export function shareOf({ samples: [low, high], guess }: Odds): number {
  return (countOnes(low) + countOnes(high) + guessWeight * guess) / (sampleCount + guessWeight);
}

/** The odds of the code that also needs a condition, high in the cycles `seen`, to be high or low. */
export function given({ samples, guess }: Odds, seen: Samples | undefined, holds: boolean): Odds {
  const flip = holds ? 0 : -1;
  return { samples: seen ? [samples[0] & (seen[0] ^ flip), samples[1] & (seen[1] ^ flip)] : samples, guess: guess / 2 };
}
