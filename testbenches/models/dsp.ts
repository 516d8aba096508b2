/** The FIR filter and the CORDIC, on raw integers. */

/** `value / 2^bits` to the nearest, a tie going to the even one, and then held within `width` signed bits. */
function roundAndClamp(value: bigint, bits: number, width: number): bigint {
  const unit = 1n << BigInt(bits);
  const below = value >> BigInt(bits);
  const twiceRest = 2n * (value - below * unit);
  const nearest = twiceRest > unit || (twiceRest === unit && below % 2n !== 0n) ? below + 1n : below;
  const limit = 1n << BigInt(width - 1);
  if (nearest >= limit) return limit - 1n;
  return nearest < -limit ? -limit : nearest;
}

export function firModel(
  samples: readonly bigint[],
  { taps, tapBits = 16, sampleBits = 16 }: { taps: readonly number[]; tapBits?: number; sampleBits?: number },
): bigint[] {
  return samples.map((_, now) => {
    const sum = taps.reduce((total, tap, age) => total + BigInt(tap) * (samples[now - age] ?? 0n), 0n);
    return roundAndClamp(sum, tapBits - 1, sampleBits);
  });
}

/** Nothing here wraps, so a format that is too narrow in the hardware shows. */
export function cordicModel(
  point: { x: bigint; y: bigint; angle: bigint },
  { bits = 16, iterations = 16, guardBits = 4 } = {},
): { x: bigint; y: bigint } {
  const guard = BigInt(guardBits);
  const halfTurn = 1n << BigInt(bits - 1 + guardBits);
  let x = point.x << guard;
  let y = point.y << guard;
  let left = point.angle << guard;
  if (2n * left >= halfTurn || 2n * left < -halfTurn) {
    [x, y] = [-x, -y];
    left += left < 0n ? halfTurn : -halfTurn;
  }
  let shrink = 1;
  for (let step = 0; step < iterations; step++) {
    const radians = Math.atan2(1, 2 ** step);
    const sign = left < 0n ? -1n : 1n;
    [x, y] = [x - sign * (y >> BigInt(step)), y + sign * (x >> BigInt(step))];
    left -= sign * BigInt(Math.round((radians / Math.PI) * Number(halfTurn)));
    shrink *= Math.cos(radians);
  }
  const factor = BigInt(Math.round(shrink * 2 ** (bits + 2)));
  const scaled = (value: bigint): bigint => roundAndClamp(value * factor, guardBits + bits + 2, bits);
  return { x: scaled(x), y: scaled(y) };
}
