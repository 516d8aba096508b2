/** One instance's variable while the `initial` blocks run. */
import type { Variable } from "../text/variables.js";

export interface Range {
  readonly left: number;
  readonly right: number;
}

/** Contents are kept as an array of bigints. */
export const mostWords = 2 ** 24;

export function sizeOf({ left, right }: Range): number {
  return Math.abs(left - right) + 1;
}

export function lowOf({ left, right }: Range): number {
  return Math.min(left, right);
}

export class Store {
  /** With the lowest indices first, and the last index the quickest to change. A word that nothing wrote is absent. */
  readonly words: (bigint | undefined)[] = [];
  /** What `<=` wrote, which counts only when all blocks have run. */
  readonly pending = new Map<number, bigint>();
  /** How many words a place with that many indices holds. */
  readonly spans: readonly number[];

  /** `path` is the name that Yosys gives it. */
  constructor(
    readonly variable: Variable,
    readonly path: string,
    readonly width: number,
    readonly ranges: readonly Range[],
  ) {
    this.spans = [
      ...ranges.map((_, depth) => ranges.slice(depth).reduce((count, range) => count * sizeOf(range), 1)),
      1,
    ];
  }

  put(address: number, word: bigint): void {
    const { words } = this;
    while (words.length < address) words.push(undefined);
    words[address] = word;
  }
}
