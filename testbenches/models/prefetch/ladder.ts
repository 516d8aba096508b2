import { floorDivide } from "./hmm.js";
import { type Host, inSpace, isTrigger, type Model } from "./model.js";

const size = (value: bigint) => (value < 0n ? -value : value);
const majority = (list) => list.find((value) => 2 * list.filter((other) => other === value).length > list.length);

function limitSearch(most: number) {
  let [accesses, hits, fills, trial, kept] = [0, 0, 0, 0, undefined];
  let scores = [];
  return {
    limit: () => Math.floor(most / [8, 4, 2, 1][trial]),
    fill: () => fills++,
    access({ prefetchHit }) {
      if (prefetchHit) hits++;
      if (++accesses % 4096 > 0) return;
      const score = Math.min(256, Math.floor((256 * hits) / Math.max(1, fills)));
      [hits, fills] = [0, 0];
      if (kept === undefined) {
        trial = scores.push(score);
        if (trial < 4) return;
        kept = Math.max(...scores);
        trial = scores.lastIndexOf(kept);
      } else if (kept === 0 || score < kept / 2) [kept, trial, scores] = [undefined, 0, []];
    },
  };
}

export function ladderModel(
  host: Host,
  {
    pageLines = 64,
    rungEntries = 64,
    ladderEntries = 64,
    minCount = 4,
    maxRung = 32,
    window = 5,
    strideLimit = 1024,
    tuneStrideLimit = false,
    distance = 1,
    trainOnHits = true,
    toVirtual = (page) => page,
    toPhysical = (page) => page,
  } = {},
): Model {
  const P = BigInt(pageLines);
  /** Least recently used first. */
  const rungs = new Map();
  const ladders = [];
  const search = limitSearch(strideLimit);
  let clock = 0;

  function train(line: bigint, limit: number) {
    const [page, offset] = [line / P, Number(line % P)];
    const rung = rungs.get(page) ?? { low: offset, high: offset, count: 0 };
    rungs.delete(page);
    rungs.set(page, rung);
    if (rungs.size > rungEntries) rungs.delete(rungs.keys().next().value);
    Object.assign(rung, {
      low: Math.min(rung.low, offset),
      high: Math.max(rung.high, offset),
      count: Math.min(rung.count + 1, maxRung / 2),
    });
    const n = rung.high - rung.low + 1;
    if (rung.count < minCount || 2 * rung.count < n) return [];
    if (rung.link !== undefined) {
      const ladder = ladders[rung.link];
      if (ladder.page !== page) return [];
      ladder.length = Math.max(ladder.length, n);
      const gap = (ladder.last % P) - BigInt(rung.low);
      if (gap > 0n) ladder.last -= gap;
      if (gap > 0n && ladder.pairs.length > 0) ladder.pairs.at(-1).d -= gap;
      return [];
    }
    const virtual = toVirtual(page);
    if (virtual === undefined) return rungs.delete(page) && [];
    const v = virtual * P + BigInt(rung.low);
    const near = ladders.filter(({ last }) => size(v - last) < limit);
    if (near.length === 0) {
      const oldest = ladders.findIndex(({ used }) => ladders.every((other) => used <= other.used));
      rung.link = ladders.length < ladderEntries ? ladders.length : oldest;
      ladders[rung.link] = { last: v, page, length: n, pairs: [], used: clock++ };
      return [];
    }
    const ladder = near.reduce((best, each) => (size(v - each.last) < size(v - best.last) ? each : best));
    const old = ladder.last;
    rung.link = ladders.indexOf(ladder);
    Object.assign(ladder, { used: clock++, page, length: Math.max(ladder.length, n), last: v });
    if (v === old) return [];
    ladder.pairs = [...ladder.pairs, { d: v - old, dp: v / P - old / P }].slice(-window);
    if (ladder.pairs.length < window) return [];
    const [d, dp] = [majority(ladder.pairs.map((pair) => pair.d)), majority(ladder.pairs.map((pair) => pair.dp))];
    if (d === undefined && !dp) return [];
    const base = d !== undefined && v - (old + d) >= 0n && v - (old + d) < ladder.length ? old + d : v;
    const start = base + BigInt(distance) * (d ?? dp * P);
    return Array.from({ length: ladder.length }, (_, index) => start + BigInt(index))
      .filter(inSpace(host))
      .flatMap((each) => {
        const physical = toPhysical(floorDivide(each, P));
        return physical === undefined ? [] : [physical * P + (each % P)];
      });
  }

  return {
    fill: ({ wasPrefetch }) => void (wasPrefetch && search.fill()),
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const lines = train(access.line, tuneStrideLimit ? search.limit() : strideLimit);
      search.access(access);
      return lines;
    },
  };
}
