/** What the branches around a piece of code tell about the conditions inside it. */
import { isGate, opposite } from "../words/peepholes.js";
import type { Word } from "../words/word.js";
import type { Region } from "./statement.js";

/** Words with their values, or with `true` where it is only known that they are not 0. */
export type Facts = ReadonlyMap<Word, bigint | true>;

const mostFacts = 12;
const deepestLook = 2;

/** What follows from a condition being high, or low. */
export function factsOf(condition: Word, holds: boolean): Facts {
  const facts = new Map<Word, bigint | true>();
  const pending: [Word, boolean][] = [[condition, holds]];
  for (let next = pending.pop(); next && facts.size < mostFacts; next = pending.pop()) {
    const [word, isHigh] = next;
    const [a, b] = word.args;
    facts.set(word, isHigh || 0n);
    if (opposite(word)) pending.push([a, !isHigh]);
    else if (word.op === "eq" && isHigh && b.value !== undefined) facts.set(a, b.value);
    else if (word.op === (isHigh ? "and" : "or")) pending.push([a, isHigh], [b, isHigh]);
  }
  return facts;
}

function factIn(region: Region, word: Word): bigint | true | undefined {
  for (let inner = region; inner.parent; inner = inner.parent.region) {
    const fact = inner.facts.get(word);
    if (fact !== undefined) return fact;
  }
  return word.value;
}

/** Whether `condition` is other than 0 throughout a region; nothing if that is not known. */
export function knownIn(region: Region, condition: Word, depth = 0): boolean | undefined {
  const fact = factIn(region, condition);
  if (fact !== undefined) return fact !== 0n;
  if (!region.parent || depth > deepestLook) return undefined;
  const [a, b] = condition.args;
  if (opposite(condition)) {
    const inverse = knownIn(region, a, depth + 1);
    return inverse === undefined ? undefined : !inverse;
  }
  if (condition.op === "eq" && b.value !== undefined) {
    const value = factIn(region, a);
    return typeof value === "bigint" ? value === b.value : undefined;
  }
  if (!isGate(condition)) return undefined;
  const decisive = condition.op === "or";
  const [first, second] = [knownIn(region, a, depth + 1), knownIn(region, b, depth + 1)];
  return first === decisive || second === decisive ? decisive : first === second ? first : undefined;
}
