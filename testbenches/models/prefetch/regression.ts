import { floorDivide } from "./hmm.js";
import { type Host, inSpace, isTrigger, type Model } from "./model.js";

function weightedRegression(offsets: bigint[]) {
  const y = offsets.toSorted((a, b) => Number(a - b));
  const n = BigInt(y.length);
  const a = y.map((each) => y.at(-1) - each);
  if (a[0] === 0n) return undefined;
  const sum = (term) => a.reduce((total, each, index) => total + term(each, BigInt(index + 1)), 0n);
  const [S, Q, T] = [sum((v) => v), sum((v) => v * v), sum((v, i) => (2n * i - n - 1n) * v)];
  const C = (768n * T * T) / ((n * n - 1n) * (n * Q - S * S));
  const G = 2n ** 44n / (a[0] * a[0] * C);
  const weight = (v) => BigInt(Math.round(255 * Math.exp(-Math.min(63, Number((v * v * G) >> 32n)) / 8)));
  const weighted = (term) => sum((v, i) => weight(v) * term(n + 1n - i, v));
  const [Sw, Sx, Sxx, Sa, Sxa] = [() => 1n, (x) => x, (x) => x * x, (_, v) => v, (x, v) => x * v].map(weighted);
  const [D, N] = [Sw * Sxx - Sx * Sx, Sx * Sxa - Sxx * Sa];
  return D === 0n ? undefined : y.at(-1) + floorDivide(2n * N + D, 2n * D);
}

export function regressionModel(
  host: Host,
  { regionBits = 18, entries = 64, depth = 15, fitRegion = "current", regression = true, trainOnHits = true } = {},
): Model {
  /** Least recently used first. */
  const regions = new Map<bigint, bigint[]>();
  const size = 2n ** BigInt(regionBits);
  return {
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      let region = access.address / size;
      const y = (access.address % size) / 64n;
      const offsets = [...(regions.get(region) ?? []), y].slice(-depth);
      regions.delete(region);
      regions.set(region, offsets);
      if (regions.size > entries) regions.delete(regions.keys().next().value);

      const [d0, d1, d2] = [1, 2, 3].map((back) => (offsets.at(-back) ?? 0n) - (offsets.at(-back - 1) ?? 0n));
      let target: bigint | undefined;
      if (offsets.length === 3 && d0 === d1) target = y + d0;
      else if (offsets.length > 3 && d0 - d1 === d1 - d2) target = y + 2n * d0 - d1;
      else if (offsets.length >= 3 && regression) {
        if (fitRegion === "fullest")
          [region] = [...regions].reduce((best, each) => (each[1].length >= best[1].length ? each : best));
        target = weightedRegression(regions.get(region));
      }
      const line =
        target === undefined ? access.line + 1n : floorDivide(region * size + 64n * target, BigInt(host.lineBytes));
      return line === access.line ? [] : [line].filter(inSpace(host));
    },
  };
}
