import { fold, type Host, inSpace, isTrigger, type Model } from "./model.js";

const neighbours = [1, 2, 3, 4, 5, 6, 7, 8].flatMap((distance) => [distance, -distance]);
const between = (from: number, to: number) => ((to - from) << 16) >> 16;
const rescore = (score: number, success: boolean) => score - (score >> 4) + (success ? 15 : 0);

/** Follows docs/blocks/hybrid.md. */
export function hybridModel(
  host: Host,
  { entries = 32, history = 2048, degree = 4, replay = 6, minScore = 24 } = {},
): Model {
  const instructions = Array.from({ length: entries }, () => ({
    tag: 0,
    last: 0,
    stride: 0,
    confidence: 0,
    replay: 0,
    scores: neighbours.map(() => 0),
  }));
  const [past, latest, victims] = [Array(history).fill(0), Array(history / 2).fill(0), new Map()];
  const recent = [];
  let [head, gap, meanGap, meanReturns, previous] = [0, 0, 0, 0, instructions[0]];

  function followStride(own, tag: number, place: number) {
    const step = between(own.last, place);
    if (own.tag !== tag) Object.assign(own, { tag, stride: 0, confidence: 0 });
    else if (step === 0) return false;
    else if (step === own.stride) {
      Object.assign(own, { last: place, confidence: Math.min(7, own.confidence + 1) });
      return own.confidence >= 2;
    } else {
      own.confidence = own.confidence > 3 ? 2 : Math.max(0, own.confidence - 1);
      if (own.confidence === 0 && step >= -2048 && step < 2048) own.stride = step;
    }
    own.last = place;
    return false;
  }

  function guess(own, place: number) {
    const key = fold(BigInt(place), Math.log2(history / 2));
    const at = latest[key];
    const first = past[at] === place ? past[(at + 1) % history] : undefined;
    for (const { followers } of recent) followers.push(place);
    recent.push({ own, place, first, followers: [] });
    if (recent.length > 8) {
      const old = recent.shift();
      const steps = old.followers.map((each) => between(old.place, each));
      old.own.scores = old.own.scores.map((score, index) => rescore(score, steps.includes(neighbours[index])));
      if (old.first !== undefined) old.own.replay = rescore(old.own.replay, old.followers.includes(old.first));
    }
    [past[head], latest[key], head] = [place, head, (head + 1) % history];

    const price = meanReturns >> 8;
    const replayPrice = minScore + (meanGap >> 6 < 10 ? price + (price >> 1) : 8 * price + 128);
    const steps = [];
    for (
      let chance = own.replay;
      first !== undefined && steps.length < replay && chance > replayPrice;
      chance -= chance >> 3
    ) {
      steps.push(between(place, steps.length === 0 ? first : past[(at + 1 + steps.length) % history]));
    }
    return [...steps, ...neighbours.filter((_, index) => own.scores[index] > minScore + price)];
  }

  return {
    fill: ({ evicted }) => void (evicted !== undefined && victims.set(evicted % 64n, evicted % 16384n)),
    access(access) {
      const { pc, line } = access;
      if (!isTrigger(access)) {
        gap = Math.min(255, gap + 1);
        return [];
      }
      meanReturns += (!access.prefetchHit && victims.get(line % 64n) === line % 16384n ? 255 : 0) - (meanReturns >> 8);
      [meanGap, gap] = [meanGap + gap - (meanGap >> 6), 0];
      const [own, place] = [instructions[fold(pc, Math.log2(entries))], Number(line % 65536n)];
      const isSteady = followStride(own, fold(pc / BigInt(entries), 6), place);
      const length = Math.min(degree, own.confidence) * (own === previous ? 2 : 1);
      previous = own;
      const steps = isSteady ? Array.from({ length }, (_, index) => (index + 1) * own.stride) : guess(own, place);
      return steps.map((step) => line + BigInt(step)).filter(inSpace(host));
    },
  };
}
