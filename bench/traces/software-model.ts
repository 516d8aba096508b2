/** A plain LRU, write-back cache of 16 KiB and 4 ways on the product's own reader: what `ferrite run` is timed against. */
import { readTrace, recordKinds, recordLayout } from "ferrite-hdl/lab";

const [sets, ways] = [64, 4];
const [lows, highs] = [new Int32Array(sets * ways).fill(-1), new Int32Array(sets * ways)];
const dirty = new Uint8Array(sets * ways);
const counts = { misses: 0, writebacks: 0 };

function access(low: number, high: number, writes: number): void {
  const first = (low % sets) * ways;
  let way = first;
  while (way < first + ways - 1 && (lows[way] !== low || highs[way] !== high)) way++;
  const hits = lows[way] === low && highs[way] === high;
  const isDirty = hits ? dirty[way] | writes : writes;
  if (!hits) {
    counts.misses++;
    counts.writebacks += dirty[way];
  }
  for (; way > first; way--) {
    lows[way] = lows[way - 1];
    highs[way] = highs[way - 1];
    dirty[way] = dirty[way - 1];
  }
  lows[first] = low;
  highs[first] = high;
  dirty[first] = isDirty;
}

for await (const batch of readTrace(process.argv[2])) {
  for (let at = 0; at < batch.length; at += recordLayout.words) {
    const kind = batch[at + recordLayout.kind];
    if (kind > recordKinds.modify) continue;
    const address = batch[at + recordLayout.addressLow];
    const last = (address + batch[at + recordLayout.size] - 1) >>> 6;
    for (let writes = Number(kind === recordKinds.store); writes <= Number(kind !== recordKinds.load); writes++) {
      for (let line = address >>> 6; line <= last; line++)
        access(line, batch[at + recordLayout.addressHigh] | 0, writes);
    }
  }
}
console.log(JSON.stringify(counts));
