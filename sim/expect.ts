import { InputError } from "../hdl/index.js";
import { type Leaf, leavesOf, nameOfTree, pairLeaves, type Tree } from "./leaf.js";
import type { Signals } from "./signals.js";

/** A signal that does not hold what a test expected, with both values as text. */
export interface Mismatch {
  readonly leaf: Leaf;
  readonly actual: string;
  readonly expected: string;
}

/** Compares signals with what a test expects. */
export class Comparer {
  private scratch = new Uint32Array(2);
  private found: Mismatch[] | undefined = undefined;
  private compared = 0;

  constructor(private readonly signals: Signals) {}

  /** The differences, if there are any. */
  compare(target: Tree<Leaf>, value: unknown): Mismatch[] | undefined {
    this.found = undefined;
    this.compared = 0;
    pairLeaves(target, value, this.visit);
    if (this.compared === 0 && leavesOf(target).length > 0) {
      throw new InputError(`expect was given no value for any part of ${nameOfTree(target)}, so it could never fail.`);
    }
    return this.found;
  }

  private readonly visit = (leaf: Leaf, value: unknown): void => {
    if (leaf.size > this.scratch.length) this.scratch = new Uint32Array(leaf.size);
    const { scratch, signals } = this;
    this.compared++;
    signals.refresh(leaf);
    leaf.encode(value, scratch, 0);
    for (let index = 0; index < leaf.size; index++) {
      if (scratch[index] === signals.words[leaf.slot + index]) continue;
      this.found ??= [];
      this.found.push({ leaf, actual: leaf.describe(signals.words, leaf.slot), expected: leaf.describe(scratch, 0) });
      return;
    }
  };
}

export function describeMismatches(mismatches: readonly Mismatch[], cycle: number): string {
  const lines = mismatches.map(
    ({ leaf, actual, expected }) => `${leaf.name} is ${actual}, but ${expected} was expected`,
  );
  if (lines.length === 1) return `In cycle ${cycle}, ${lines[0]}.`;
  return [`In cycle ${cycle}, ${lines.length} signals are wrong:`, ...lines.map((line) => `  ${line}.`)].join("\n");
}
