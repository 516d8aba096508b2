import { type Host, inSpace, type Model } from "./model.js";

export function multiStrideModel(host: Host, { trackers = 4, threshold = 2, maxStride = 16 } = {}): Model {
  const cores = Array.from({ length: 16 }, () => []);
  let clock = 0;
  return {
    access({ line, isWrite, core }) {
      if (isWrite) return [];
      const own = cores[core];
      const distance = ({ last }) => Math.abs(Number(line - last));
      let entry = own.find(({ last, stride, count }) => count > 0 && last + stride === line);
      if (entry) entry.count = Math.min(7, entry.count + 1);
      else {
        [entry] = own.filter((each) => distance(each) <= maxStride).sort((a, b) => distance(a) - distance(b));
        if (!entry) {
          const oldest = own.findIndex(({ used }) => own.every((other) => used <= other.used));
          own[own.length < trackers ? own.length : oldest] = { last: line, stride: 0n, count: 0, used: clock++ };
          return [];
        }
        entry.used = clock++;
        if (entry.last === line) return [];
        Object.assign(entry, { stride: line - entry.last, count: 1 });
      }
      Object.assign(entry, { last: line, used: clock++ });
      return entry.count >= threshold ? [line + entry.stride].filter(inSpace(host)) : [];
    },
  };
}
