/**
 * What LZMA's two directions share. Each bit is coded with a probability that adapts; these are their places in one
 * array. The terms are those of Igor Pavlov's "LZMA specification".
 */

export const shortestMatch = 2;
export const longestMatch = 273;

/** A state tells what the last few packets were. Below this one, the last was a literal. */
export const firstStateAfterMatch = 7;
export const stateAfterLiteral = (state: number): number => (state < 4 ? 0 : state < 10 ? state - 3 : state - 6);
export const stateAfterMatch = (state: number): number => (state < firstStateAfterMatch ? 7 : 10);
export const stateAfterRepeat = (state: number): number => (state < firstStateAfterMatch ? 8 : 11);
export const stateAfterShortRepeat = (state: number): number => (state < firstStateAfterMatch ? 9 : 11);

/** Puts a distance first among the last four, in place of the one of that `age`. */
export function makeNewest(distances: Int32Array, age: number, distance: number): void {
  for (let index = age; index > 0; index--) distances[index] = distances[index - 1];
  distances[0] = distance;
}

const states = 12;
const positionStates = 16;

/** Within the probabilities of a length: two choices, and then trees for 8 short, 8 middling and 256 long lengths. */
export const shortLengths = 2;
export const middleLengths: number = shortLengths + 8 * positionStates;
export const longLengths: number = middleLengths + 8 * positionStates;
const lengthProbabilities: number = longLengths + 256;

export const isMatch = 0;
export const isRepeat: number = isMatch + states * positionStates;
export const isOlderRepeat: number = isRepeat + states;
export const isThirdOrFourth: number = isOlderRepeat + states;
export const isFourth: number = isThirdOrFourth + states;
export const isLongRepeat: number = isFourth + states;
export const distanceSlots: number = isLongRepeat + states * positionStates;
export const nearDistances: number = distanceSlots + 4 * 64;
export const alignBits: number = nearDistances + 128;
export const matchLengths: number = alignBits + 16;
export const repeatLengths: number = matchLengths + lengthProbabilities;
export const literals: number = repeatLengths + lengthProbabilities;
export const literalProbabilities = 0x300;

/** From this slot on, only the lowest four bits of a distance have probabilities. */
export const firstFarSlot = 14;

/** A probability is of a 0, in units of 1/2048. It starts at a half. */
export const evenOdds = 1024;

/** LZMA2 allows a literal four bits of context. */
export const createProbabilities = (): Uint16Array =>
  new Uint16Array(literals + 16 * literalProbabilities).fill(evenOdds);
