import { type Host, lineCount, type Model } from "./model.js";

export function perceptronModel(
  host: Host,
  {
    entries = 64,
    strides = [0, 1, 2, 3, 4, 5, 6, 7, 8, -1, -2, -3, -4, 16, 32, 64],
    history = 4,
    hidden = 32,
    weightBits = 6,
    trainMargin = 64,
    issueMargin = 32,
    window = 4,
    seed = 0x9e3779b9,
    pcShift = 2,
  } = {},
): Model {
  const units = [...Array(hidden).keys()];
  const count = lineCount(host);
  let x = seed;
  const W = Array.from({ length: history }, () =>
    strides.map(() => {
      x ^= x << 13;
      x ^= x >>> 17;
      x ^= x << 5;
      return units.map((j) => ((x >>> j) & 1 ? 3 : -3));
    }),
  );
  const V = strides.map(() => units.map(() => 0));
  const limit = (weight) => Math.max(-(2 ** (weightBits - 1)), Math.min(2 ** (weightBits - 1) - 1, weight));
  const table = new Map();
  let freeAt = 0;

  function forward(classes) {
    const a = units.map((j) => classes.reduce((sum, each, i) => sum + W[i][each][j], 0));
    const z = a.map((sum) => (sum > 0 ? 1 : -1));
    const y = V.map((row) => row.reduce((sum, weight, j) => sum + z[j] * weight, 0));
    return { a, z, y, ranking: [...strides.keys()].sort((p, q) => y[q] - y[p] || p - q) };
  }

  return {
    access({ pc, line, cycle }) {
      const key = pc >> BigInt(pcShift);
      const entry = table.get(key % BigInt(entries));
      if (entry?.key !== key)
        return table.set(key % BigInt(entries), { key, last: line, classes: Array(history).fill(0) }) && [];
      if (line === entry.last) return [];
      const c = Math.max(
        0,
        strides.findIndex((stride) => (entry.last + BigInt(stride) + count) % count === line),
      );
      const old = entry.classes;
      Object.assign(entry, { last: line, classes: [c, ...old].slice(0, history) });
      if (cycle < freeAt) return [];
      freeAt = cycle + 2 * strides.length + 12;

      const now = forward(entry.classes);
      const [best, second] = now.ranking;
      const { a, z, y, ranking } = forward(old);
      const r = ranking.find((each) => each !== c);
      for (const j of y[c] - y[r] > trainMargin ? [] : units) {
        const direction = Math.abs(a[j]) <= window ? Math.sign(V[c][j] - V[r][j]) : 0;
        for (const [i, each] of old.entries()) W[i][each][j] = limit(W[i][each][j] + direction);
        [V[c][j], V[r][j]] = [limit(V[c][j] + z[j]), limit(V[r][j] - z[j])];
      }
      return best !== 0 && now.y[best] - now.y[second] > issueMargin
        ? [(line + BigInt(strides[best]) + count) % count]
        : [];
    },
  };
}
