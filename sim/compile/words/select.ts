/** A choice among many values, as two-way muxes. */
import { equal, less } from "./arithmetic.js";
import type { Graph } from "./graph.js";
import { constantLimbs, muxLimbs } from "./wiring.js";
import type { Limbs } from "./word.js";

/** More cases than this are halved by a comparison instead of being tried in turn. */
const mostCasesInTurn = 6;

export interface Case {
  readonly key: bigint;
  readonly value: Limbs;
}

export function select(graph: Graph, subject: Limbs, width: number, cases: readonly Case[], fallback: Limbs): Limbs {
  const key = (each: Case): Limbs => constantLimbs(graph, width, each.key);
  /** The choice, given that the subject is at least `low` and below `high`. */
  const among = (sorted: readonly Case[], low: bigint, high: bigint): Limbs => {
    if (sorted.length > mostCasesInTurn) {
      const half = sorted.length >> 1;
      const lower = among(sorted.slice(0, half), low, sorted[half].key);
      const upper = among(sorted.slice(half), sorted[half].key, high);
      return muxLimbs(graph, less(graph, subject, key(sorted[half])), lower, upper);
    }
    const isComplete = BigInt(sorted.length) === high - low;
    return (isComplete ? sorted.slice(0, -1) : sorted).reduceRight(
      (rest, each) => muxLimbs(graph, equal(graph, subject, key(each)), each.value, rest),
      isComplete ? sorted[sorted.length - 1].value : fallback,
    );
  };
  const sorted = cases.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  return among(sorted, 0n, 1n << BigInt(width));
}
