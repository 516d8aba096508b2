/** Replaces logic that depends on just one small word, such as an encoder or a decoder, with a table. */
import type { Phase } from "../effects/effect.js";
import type { Graph } from "../words/graph.js";
import type { Word, WordOp } from "../words/word.js";
import { rewrite, rootsOf, wordsOf } from "./rewrite.js";

const widestIndex = 8;
/** A look-up must replace at least this many operations. */
const leastWork = 6;

/** The meanings of the operators on 32-bit words. JavaScript wraps shift amounts as WebAssembly does. */
const meanings: Partial<Record<WordOp, (a: number, b: number, c: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >>> b,
  shrSigned: (a, b) => a >> b,
  eq: (a, b) => Number(a === b),
  lt: (a, b) => Number(a < b),
  ltSigned: (a, b) => Number((a | 0) < (b | 0)),
  mux: (condition, high, low) => (condition ? high : low),
};

/** For each word that is a function of one small word, the furthest such word back. */
function sourcesOf(words: readonly Word[]): Map<Word, Word> {
  const sources = new Map<Word, Word>();
  for (const word of words) {
    if (word.long || word.value !== undefined) continue;
    const [first, ...others] = word.args.filter(({ value }) => value === undefined).map((arg) => sources.get(arg));
    if (first && word.op in meanings && others.every((other) => other === first)) sources.set(word, first);
    else if (word.bits <= widestIndex) sources.set(word, word);
  }
  return sources;
}

/** The words between `source` and `result`, each after its arguments. */
function coneOf(result: Word, source: Word): Word[] {
  const cone = new Set([result]);
  for (const { args } of cone) for (const arg of args) if (arg !== source && arg.value === undefined) cone.add(arg);
  return [...cone].sort((a, b) => a.id - b.id);
}

export function withTables(graph: Graph, phase: Phase): Phase {
  const words = wordsOf(phase);
  const sources = sourcesOf(words);
  const results = new Set(phase.flat().flatMap(rootsOf));
  for (const word of words) for (const arg of word.args) if (sources.get(arg) !== sources.get(word)) results.add(arg);

  const columns = new Map<Word, Uint32Array>();
  return rewrite(graph, phase, (word, moved) => {
    const source = sources.get(word);
    if (!source || source === word || !results.has(word) || word.cost < leastWork) return undefined;
    const cone = coneOf(word, source);
    if (cone.length < leastWork) return undefined;
    const indexes = Uint32Array.from({ length: 2 ** source.bits }, (_, index) => index);
    const columnOf = (each: Word): Uint32Array =>
      each === source ? indexes : (columns.get(each) ?? new Uint32Array(indexes.length).fill(Number(each.value)));
    for (const each of cone.filter((inner) => !columns.has(inner))) {
      const [a, b, c = a] = each.args.map(columnOf);
      const meaning = meanings[each.op] as NonNullable<(typeof meanings)[WordOp]>;
      columns.set(
        each,
        indexes.map((index) => meaning(a[index], b[index], c[index])),
      );
    }
    return graph.table(moved(source), Array.from(columnOf(word), BigInt), false);
  });
}
