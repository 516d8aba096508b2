import type { Random } from "../../sim/random.js";

const moods = ["noise", "noise", "noise", "held", "corners", "corners", "small", "near", "high", "low"] as const;

/** One input's values. It keeps to a mood for a while, since noise alone never fills a queue or matches an address. */
export class Values {
  private value = 0n;
  private mood: (typeof moods)[number] = "noise";
  private left = 0;

  /** `notable` has the design's own constants of this width. */
  constructor(
    private readonly width: number,
    private readonly notable: readonly bigint[],
    private readonly random: Random,
  ) {}

  /** `neighbour` is what another input of this width has just been given. */
  next(neighbour: bigint | undefined): bigint {
    const { random } = this;
    if (this.left-- === 0) {
      this.mood = random.pick(moods);
      this.left = random.below(random.chance(0.2) ? 100 : 16);
    }
    const isCopy = neighbour !== undefined && this.width > 1 && random.chance(0.05);
    this.value = BigInt.asUintN(this.width, isCopy ? neighbour : this.draw());
    return this.value;
  }

  private draw(): bigint {
    const { random, width, value } = this;
    const noise = (): bigint => random.bits(width);
    switch (this.mood) {
      case "noise":
        return noise();
      case "held":
        return random.chance(0.05) ? noise() : value;
      case "corners":
        return this.corner();
      case "small":
        return random.bits(Math.min(width, 1 + random.below(5)));
      case "near":
        return random.pick([value + 1n, value + 1n, value - 1n, value ^ this.oneBit()]);
      case "high":
        return noise() | noise() | noise();
      case "low":
        return noise() & noise() & noise();
    }
  }

  private corner(): bigint {
    const { random, notable } = this;
    if (notable.length > 0 && random.chance(0.4)) return random.pick(notable) + random.pick([0n, 0n, 0n, 1n, -1n]);
    const top = 1n << BigInt(this.width - 1);
    const bit = this.oneBit();
    return random.pick([0n, 1n, -1n, top, top - 1n, bit, bit - 1n, ~bit]);
  }

  private oneBit(): bigint {
    return 1n << BigInt(this.random.below(this.width));
  }
}
