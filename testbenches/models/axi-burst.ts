import type { Random } from "../../sim/index.js";

export interface Burst {
  id: number;
  address: number;
  length: number;
  size: number;
  burst: "FIXED" | "INCR" | "WRAP";
  cache: number;
  prot: number;
}

/** The byte addresses that each beat carries, by the equations of Arm's "AMBA AXI Protocol Specification". */
export function beatBytes({ address, length, size, burst }: Burst): number[][] {
  const step = 2 ** size;
  const aligned = (value: number, unit: number) => Math.floor(value / unit) * unit;
  const span = step * (length + 1);
  return Array.from({ length: length + 1 }, (_, beat) => {
    let start = beat === 0 || burst === "FIXED" ? address : aligned(address, step) + beat * step;
    if (burst === "WRAP" && start >= aligned(address, span) + span) start -= span;
    return Array.from({ length: aligned(start, step) + step - start }, (_, index) => start + index);
  });
}

/** Any legal burst within `bytes` from `base`, both multiples of 256 within one page. */
export function randomBurst(random: Random, { base = 0, bytes = 1024, lanes = 4, ids = 1 }): Burst {
  const burst = random.pick(["FIXED", "INCR", "INCR", "WRAP"] as const);
  const size = random.below(Math.log2(lanes) + 1);
  const step = 2 ** size;
  let address = random.below(bytes);
  let length = random.below(16);
  if (burst === "WRAP") [address, length] = [address - (address % step), random.pick([1, 3, 7, 15])];
  if (burst === "INCR") length = Math.min(random.pick([0, length, 255]), Math.floor((bytes - 1 - address) / step));
  return { id: random.below(ids), address: base + address, length, size, burst, cache: 0, prot: 0 };
}
