import { type Host, inSpace, isTrigger, type Model } from "./model.js";

/** From the spec's table, by history and confidence. */
const factors = { 20: { 0.8: 376, 0.9: 489, 0.95: 593, 0.99: 813 }, 8: { 0.8: 467, 0.9: 631, 0.95: 794, 0.99: 1203 } };

export const floorDivide = (a: bigint, b: bigint) => (a - (((a % b) + b) % b)) / b;
const clamp = (value, low, high) => [value, low, high].sort((a, b) => Number(a - b))[1];

export function hmmModel(
  host: Host,
  {
    groups = 180,
    history = 20,
    stable = 20,
    confidence = 0.95,
    maxSpread = 200,
    maxHalfWidth = 64,
    perCore = true,
    trainOnHits = true,
  } = {},
): Model {
  const [Z, K, widest] = [1038n, BigInt(factors[history][confidence]), BigInt(16 * maxSpread)];
  const table = [];
  let clock = 0;
  return {
    access(access) {
      if (!trainOnHits && !isTrigger(access)) return [];
      const { line: y, core } = access;
      const distance = ({ mu }) => (16n * y > mu ? 16n * y - mu : mu - 16n * y);
      let [winner, nearest] = [undefined, undefined];
      for (const group of table.filter((each) => !perCore || each.core === core)) {
        const d = distance(group);
        if (!nearest || d < distance(nearest)) nearest = group;
        if (256n * d <= Z * group.sigma && (!winner || d * winner.sigma < distance(winner) * group.sigma))
          winner = group;
      }
      if (!winner) {
        let sigma = nearest ? clamp(10n * nearest.sigma, 0n, widest) : widest;
        while (nearest && 2n * sigma > distance(nearest)) sigma /= 2n;
        const oldest = table.findIndex(({ used }) => table.every((other) => used <= other.used));
        table[table.length < groups ? table.length : oldest] = {
          core,
          mu: 16n * y,
          sigma: clamp(sigma, 16n, widest),
          n: 1,
          lines: [y],
          used: clock++,
        };
        return [];
      }
      Object.assign(winner, {
        used: clock++,
        n: Math.min(255, winner.n + 1),
        lines: [...winner.lines, y].slice(-history),
      });
      const m = BigInt(winner.lines.length);
      let [S, T, Q] = [0n, 0n, 0n];
      for (const [index, line] of winner.lines.entries()) {
        const r = BigInt.asIntN(16, line - y);
        [S, T, Q] = [S + r, T + (2n * BigInt(index + 1) - m - 1n) * r, Q + r * r];
      }
      if (m <= 5n) {
        winner.mu = 16n * y + floorDivide(16n * S, m);
        return [];
      }
      winner.mu = 16n * y + floorDivide(16n * ((m - 1n) * S + 3n * T), m * (m - 1n));
      const E = (m * m - 1n) * (m * Q - S * S) - 3n * T * T;
      winner.sigma = clamp(
        BigInt(Math.floor(Math.sqrt(Number((256n * E) / (m * (m * m - 1n) * (m - 2n)))))),
        16n,
        widest,
      );
      if (winner.n < stable) return [];
      const h = clamp((K * winner.sigma) >> 8n, 0n, BigInt(16 * maxHalfWidth));
      const [low, high] = [(winner.mu - h + 15n) >> 4n, (winner.mu + h) >> 4n];
      const { previous = [] } = winner;
      winner.previous = Array.from({ length: Number(high - low + 1n) }, (_, index) => low + BigInt(index));
      return winner.previous.filter((line) => line !== y && !previous.includes(line)).filter(inSpace(host));
    },
  };
}
