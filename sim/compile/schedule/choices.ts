import type { Graph } from "../words/graph.js";
import { isGate, opposite } from "../words/peepholes.js";
import type { Word } from "../words/word.js";
import { always, given, type Profile, shareOf } from "./odds.js";

/** A condition, the value if it is high, and the value if it is low. */
export type Choice = readonly Word[];

/** A gate is cut short only to spare this much work, on average. */
const leastSaving = 2;

/**
 * A word as a choice, if only one side of it need be worked out. A mux is one. With a profile, so is an `and` or an
 * `or` of two bits, where one of them often decides it.
 */
export function choiceOf(graph: Graph, word: Word, profile?: Profile): Choice | undefined {
  if (word.op === "mux") return word.args;
  if (!profile || !isGate(word)) return undefined;
  const decisive = word.op === "or";
  const saving = (first: Word, second: Word): number => shareOf(given(always, profile(first), decisive)) * second.cost;
  const [a, b] = word.args;
  const [first, second] = saving(a, b) >= saving(b, a) ? [a, b] : [b, a];
  if (saving(first, second) < leastSaving) return undefined;
  const decided = graph.constant(false, Number(decisive));
  const inverse = opposite(first);
  return decisive === (inverse === undefined)
    ? [inverse ?? first, decided, second]
    : [inverse ?? first, second, decided];
}
