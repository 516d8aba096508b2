import type { Host, Model } from "./model.js";

const transitions = {
  initial: { same: "steady", differs: "transient" },
  transient: { same: "steady", differs: "noPrediction" },
  steady: { same: "steady", differs: "initial" },
  noPrediction: { same: "transient", differs: "noPrediction" },
} as const;

export function rptModel(host: Host, { entries = 16, pcShift = 2, prefetchInInitial = true } = {}): Model {
  const table = new Map<bigint, { key: bigint; previous: bigint; stride: bigint; state: keyof typeof transitions }>();
  const wrap = (value: bigint) => BigInt.asUintN(host.addressBits, value);
  return {
    access({ pc, address, line }) {
      const key = pc >> BigInt(pcShift);
      const entry = table.get(key % BigInt(entries));
      if (entry?.key !== key) {
        table.set(key % BigInt(entries), { key, previous: address, stride: 0n, state: "initial" });
        return [];
      }
      const step = wrap(address - entry.previous);
      const next = transitions[entry.state][step === entry.stride ? "same" : "differs"];
      if (entry.state !== "steady") entry.stride = step;
      entry.state = next;
      entry.previous = address;
      if (next === "noPrediction" || (next === "initial" && !prefetchInInitial)) return [];
      const target = wrap(address + entry.stride) / BigInt(host.lineBytes);
      return target === line ? [] : [target];
    },
  };
}
