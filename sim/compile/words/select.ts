/** A choice among many values, as a table or as two-way muxes. */
import { atMost, equal, less } from "./arithmetic.js";
import type { Graph } from "./graph.js";
import { constantLimbs, muxLimbs } from "./wiring.js";
import type { Limbs } from "./word.js";

/** More cases than this are halved by a comparison instead of being tried in turn. */
const mostCasesInTurn = 6;
const fewestCasesInTable = 4;
/** A table may have this many entries for each case. */
const sparsestTable = 16;

export interface Case {
  readonly key: bigint;
  readonly value: Limbs;
}

/** The choice as a look-up, if it is among constants and the keys lie close. */
function lookUp(graph: Graph, subject: Limbs, sorted: readonly Case[], fallback: Limbs): Limbs | undefined {
  const isConstant = (limbs: Limbs): boolean => limbs.every(({ value }) => value !== undefined);
  if (sorted.length < fewestCasesInTable || !sorted.every(({ value }) => isConstant(value))) return undefined;
  const end = Number(sorted[sorted.length - 1].key) + 1;
  const isComplete = subject.length === 1 && sorted.length === end && end >= 2 ** subject[0].bits;
  if (end > sparsestTable * sorted.length || !(isComplete || isConstant(fallback))) return undefined;
  const index = atMost(graph, subject, end);
  return fallback.map(({ value = 0n, long }, limb) => {
    const entries = new Array<bigint>(end + 1).fill(isComplete ? 0n : value);
    for (const { key, value } of sorted) entries[Number(key)] = value[limb].value as bigint;
    return graph.table(index, entries, long);
  });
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
    const otherwise = isComplete ? sorted[sorted.length - 1].value : fallback;
    const differs = ({ value }: Case): boolean => value.some((limb, index) => limb !== otherwise[index]);
    return sorted
      .filter(differs)
      .reduceRight((rest, each) => muxLimbs(graph, equal(graph, subject, key(each)), each.value, rest), otherwise);
  };
  const sorted = cases.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  const table = graph.optimize ? lookUp(graph, subject, sorted, fallback) : undefined;
  return table ?? among(sorted, 0n, 1n << BigInt(width));
}
