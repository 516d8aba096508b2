import { type Host, inSpace, isTrigger, LruTable, type Model } from "./model.js";

const next = (signature: number, delta: number) => ((signature << 3) ^ (delta > 0 ? delta : 64 - delta)) % 4096;

export function sppModel(
  host: Host,
  {
    pageEntries = 256,
    patternRows = 512,
    filterEntries = 1024,
    threshold = 25,
    maxDepth = 16,
    useEvictions = true,
    trainOnHits = true,
  } = {},
): Model {
  const pages = new LruTable<{ offset: number; signature: number }>(pageEntries / 4, 4, (tag) => tag % 65536n);
  const rows = Array.from({ length: patternRows }, () => ({ total: 0, deltas: [0, 0, 0, 0], counts: [0, 0, 0, 0] }));
  const rowOf = (signature: number) => rows[(signature ^ (signature >> 9)) % patternRows];
  const filter = new Map<bigint, bigint>();
  const slotOf = (line: bigint) => line % BigInt(filterEntries);
  const tagOf = (line: bigint) => (line / BigInt(filterEntries)) % 64n;
  const inFilter = (line: bigint) => filter.get(slotOf(line)) === tagOf(line);
  const remove = (line: bigint) => inFilter(line) && filter.delete(slotOf(line));
  let crossings: { offset: number; signature: number }[] = [];
  let [issued, useful] = [0, 0];

  function train(signature: number, delta: number) {
    const row = rowOf(signature);
    if (row.total === 15) Object.assign(row, { total: 7, counts: row.counts.map((count) => count >> 1) });
    let slot = row.deltas.indexOf(delta);
    if (slot < 0) {
      slot = row.counts.indexOf(Math.min(...row.counts));
      [row.deltas[slot], row.counts[slot]] = [delta, 0];
    }
    row.counts[slot]++;
    row.total++;
  }

  function lookAhead(line: bigint, first: number) {
    const lines: bigint[] = [];
    const alpha = issued === 0 ? 0 : Math.floor((100 * useful) / issued);
    let path = { confidence: 100, offset: Number(line % 64n), signature: first };
    for (let pass = 0; pass < maxDepth && path.signature !== 0 && rowOf(path.signature).total > 0; pass++) {
      const { total, deltas, counts } = rowOf(path.signature);
      const steps = deltas.map((delta, slot) => {
        const share = Math.floor((path.confidence * counts[slot]) / total);
        const confidence = pass === 0 ? share : Math.floor((share * alpha) / 100);
        return { confidence, offset: path.offset + delta, signature: next(path.signature, delta) };
      });
      const likely = steps.filter(({ confidence }) => confidence >= threshold);
      for (const { offset, signature } of likely) {
        const target = line - (line % 64n) + BigInt(offset);
        if (offset < 0 || offset >= 64) {
          const record = { offset: (offset + 64) % 64, signature };
          crossings = [record, ...crossings.filter((each) => each.offset !== record.offset)].slice(0, 8);
        } else if (target !== line && !inFilter(target)) {
          lines.push(target);
          filter.set(slotOf(target), tagOf(target));
          if (++issued === 1023) [issued, useful] = [issued >> 1, useful >> 1];
        }
      }
      if (likely.length === 0) break;
      path = likely.reduce((best, each) => (each.confidence > best.confidence ? each : best));
      if (path.offset < 0 || path.offset >= 64) break;
    }
    return lines.filter(inSpace(host));
  }

  return {
    fill({ evicted }) {
      if (useEvictions && evicted !== undefined) remove(evicted);
    },
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const { line } = access;
      const wasRequested = remove(line);
      if (access.prefetchHit || (useEvictions && wasRequested)) useful = Math.min(useful + 1, issued);
      const offset = Number(line % 64n);
      const page = pages.peek(line / 64n);
      let signature = page?.signature ?? crossings.find((each) => each.offset === offset)?.signature ?? 0;
      if (page !== undefined && page.offset !== offset) {
        if (signature !== 0) train(signature, offset - page.offset);
        signature = next(signature, offset - page.offset);
      }
      pages.use(line / 64n, { offset, signature });
      return page?.offset === offset ? [] : lookAhead(line, signature);
    },
  };
}
