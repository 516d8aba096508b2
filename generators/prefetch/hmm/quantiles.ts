/** The area under a curve, by Simpson's rule. */
function area(curve: (x: number) => number, from: number, to: number): number {
  const steps = 1000;
  const width = (to - from) / steps;
  let sum = curve(from) + curve(to);
  for (let step = 1; step < steps; step++) sum += (step % 2 === 1 ? 4 : 2) * curve(from + step * width);
  return (sum * width) / 3;
}

/** The point in 0..`end` with a given share of a density's area above it. */
function pointBelow(share: number, density: (x: number) => number, end: number): number {
  const wanted = share * area(density, 0, end);
  let [low, high] = [0, end];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (area(density, middle, end) > wanted) low = middle;
    else high = middle;
  }
  return low;
}

/** 256 times the number of standard deviations that a normal value exceeds with probability `tail`. */
export function acceptanceFactor(tail: number): number {
  return Math.round(256 * pointBelow(2 * tail, (x) => Math.exp((-x * x) / 2), 12));
}

/** 256 times the half-width, in standard deviations, of the interval for the next point after a fit of `count`. */
export function intervalFactor(confidence: number, count: number): number {
  const freedom = count - 2;
  // With t = sqrt(freedom) tan(angle), Student's density becomes a power of the cosine.
  const angle = pointBelow(1 - confidence, (x) => Math.cos(x) ** (freedom - 1), Math.PI / 2);
  const t = Math.sqrt(freedom) * Math.tan(angle);
  return Math.round(256 * t * Math.sqrt(1 + (2 * (2 * count + 1)) / (count * (count - 1))));
}
