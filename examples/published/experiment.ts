import type { RunResult, TraceAccess, TraceSource } from "ferrite-hdl/lab";

/** What came of repeating one published result on the RTL. */
export interface Finding {
  /** The first row is the heading. */
  readonly table: readonly (readonly string[])[];
  /** Each finding of the work, and whether the table bears it out. */
  readonly claims: Readonly<Record<string, boolean>>;
}

export type Experiment = () => Promise<Finding>;

export const generated = (name: string, accesses: () => Iterable<TraceAccess>): TraceSource => ({ name, accesses });

/** Loads of these lines, each after `instructions` others. */
export const loadsOf = (lines: readonly number[], instructions: number): TraceSource =>
  generated("lines", () => lines.map((line) => ({ address: 64 * line, pc: 0x400, instructions })));

export const percent = (share: number | null, digits = 1): string =>
  share === null ? "-" : `${(100 * share).toFixed(digits)}%`;
export const gain = ({ speedUp }: RunResult): string =>
  `${Number(speedUp) >= 1 ? "+" : ""}${percent(Number(speedUp) - 1)}`;
export const speedOf = ({ speedUp }: RunResult): number => Number(speedUp);

/** The share of accesses whose line was there or on its way, as studies without timing count hits. */
export function hitRatio({ levels: [{ reads, writes, readMisses, writeMisses, prefetchesLate }] }: RunResult): number {
  return 1 - (readMisses + writeMisses - prefetchesLate) / (reads + writes);
}
