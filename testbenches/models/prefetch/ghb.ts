import { fold, type Host, inSpace, isTrigger, type Model } from "./model.js";

interface Options {
  mode?: string;
  entries?: number;
  indexEntries?: number;
  width?: number;
  depth?: number;
  walk?: number;
}

export function ghbModel(host: Host, { mode = "G/DC", ...options }: Options = {}): Model {
  const size = mode === "PC/DC" ? 256 : 512;
  const { entries = size, indexEntries = size, walk = 16 } = options;
  const { width = mode === "G/AC" ? 4 : 1, depth = mode === "G/AC" ? 1 : 4 } = options;
  const lines: bigint[] = [];
  const links: (number | undefined)[] = [];
  const index = new Map<number, { key: bigint; number: number }>();

  const sums = (from: bigint, deltas: bigint[]) => {
    let sum = from;
    return Array.from({ length: depth }, (_, step) => {
      sum += deltas[step % deltas.length];
      return sum;
    });
  };

  function candidates(line: bigint, newest: number) {
    const earlier: number[] = [];
    const most = mode === "PC/DC" ? walk - 1 : width;
    for (let at = links[newest]; at !== undefined && newest - at < entries && earlier.length < most; at = links[at])
      earlier.push(at);
    if (mode === "G/AC") return earlier.flatMap((at) => lines.slice(at + 1, Math.min(newest, at + 1 + depth)));
    if (mode === "G/DC") {
      return earlier.flatMap((at) =>
        sums(
          line,
          lines.slice(at + 1, at + 1 + depth).map((each, step) => each - lines[at + step]),
        ),
      );
    }
    const own = [line, ...earlier.map((at) => lines[at])];
    const deltas = own.slice(1).map((each, step) => own[step] - each);
    const match = deltas.findIndex(
      (delta, k) => k >= 1 && k + 1 < deltas.length && delta === deltas[0] && deltas[k + 1] === deltas[1],
    );
    return match < 0 ? [] : sums(line, deltas.slice(0, match).reverse());
  }

  return {
    access(access) {
      if (!isTrigger(access)) return [];
      const { line, pc } = access;
      const key = mode === "G/AC" ? line : mode === "G/DC" ? line - (lines.at(-1) ?? 0n) : pc;
      const slot = fold(key, Math.log2(indexEntries));
      const latest = index.get(slot);
      links.push(latest?.key === key ? latest.number : undefined);
      const number = lines.push(line) - 1;
      index.set(slot, { key, number });
      return [...new Set(candidates(line, number))].filter((each) => each !== line).filter(inSpace(host));
    },
  };
}
