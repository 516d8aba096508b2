import { type Host, inSpace, isTrigger, type Model } from "./model.js";

const smooth = [1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16, 18, 20, 24, 25, 27, 30, 32, 36, 40, 45, 48, 50, 54, 60];

export function bopModel(
  host: Host,
  {
    pageLines = 64,
    offsets = smooth.filter((each) => each < pageLines),
    rrEntries = 256,
    scoreMax = 31,
    roundMax = 100,
    badScore = 1,
  } = {},
): Model {
  const size = BigInt(rrEntries);
  const recent = new Map<bigint, bigint>();
  const slotOf = (line: bigint) => (line ^ (line / size)) % size;
  const tagOf = (line: bigint) => (line / size) % 4096n;
  const samePage = (a: bigint, b: bigint) => b >= 0n && a / BigInt(pageLines) === b / BigInt(pageLines);
  let [offset, on, tested, rounds] = [1n, true, 0, 0];
  let scores = offsets.map(() => 0);
  let best = { offset: 0n, score: 0 };

  return {
    fill({ line, wasPrefetch }) {
      const base = on ? line - offset : line;
      if (!on || (wasPrefetch && samePage(line, base))) recent.set(slotOf(base), tagOf(base));
    },
    access(access) {
      if (!isTrigger(access)) return [];
      const { line } = access;
      const trial = BigInt(offsets[tested]);
      if (samePage(line, line - trial) && recent.get(slotOf(line - trial)) === tagOf(line - trial)) {
        if (++scores[tested] > best.score) best = { offset: trial, score: scores[tested] };
      }
      if (++tested === offsets.length) {
        tested = 0;
        if (++rounds === roundMax || best.score >= scoreMax) {
          on = best.score > badScore;
          if (on) offset = best.offset;
          scores = offsets.map(() => 0);
          best = { offset: 0n, score: 0 };
          rounds = 0;
        }
      }
      return on && samePage(line, line + offset) ? [line + offset].filter(inSpace(host)) : [];
    },
  };
}
