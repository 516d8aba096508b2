import { type Host, inSpace, isTrigger, LruTable, type Model } from "./model.js";

export function ampmModel(
  host: Host,
  { zones = 256, degree = 4, pageLines = 64, neighbours = true, useEvictions = true, trainOnHits = true } = {},
): Model {
  const size = BigInt(pageLines);
  const maps = new LruTable<Map<bigint, "accessed" | "prefetched">>(zones / 4, 4);
  return {
    fill({ evicted }) {
      if (useEvictions && evicted !== undefined) maps.peek(evicted / size)?.delete(evicted);
    },
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const { line } = access;
      const page = line / size;
      const zone = maps.peek(page) ?? new Map();
      // The neighbours are read before this page can displace one.
      const visible = new Map(
        neighbours ? [page - 1n, page + 1n].map((each) => [each, each < 0n ? undefined : maps.peek(each)]) : [],
      );
      visible.set(page, zone);
      maps.use(page, zone);
      zone.set(line, "accessed");
      const wasAccessed = (other: bigint) => other >= 0n && visible.get(other / size)?.get(other) === "accessed";

      const lines: bigint[] = [];
      for (let k = 1n; k < size / 2n; k++) {
        for (const g of [1n, -1n]) {
          const target = line + g * k;
          if (lines.length === degree || target < 0n || target / size !== page || zone.has(target)) continue;
          if (wasAccessed(line - g * k) && (wasAccessed(line - 2n * g * k) || wasAccessed(line - g * (2n * k + 1n)))) {
            lines.push(target);
            zone.set(target, "prefetched");
          }
        }
      }
      return lines.filter(inSpace(host));
    },
  };
}
