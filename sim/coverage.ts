import { type FlatNetlist, innermost } from "../hdl/backend.js";
import type { Machine } from "./engine.js";
import { spellLocation } from "./errors.js";

/** An arm of a `when` or `match`, or a `cover`. All instances of one place in the source count together. */
export interface CoveragePoint {
  readonly kind: "branch" | "cover";
  /** Which arm it is, or the `cover`'s message. */
  readonly label: string;
  /** Empty, with `line` and `column` 0, where the source is unknown. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** On how many clock edges it was taken or held. */
  readonly count: number;
}

/** What a simulation has reached so far. */
export class Coverage {
  /** In the order of the source. */
  readonly points: readonly CoveragePoint[];

  constructor(points: readonly CoveragePoint[] = []) {
    const merged = new Map<string, CoveragePoint>();
    for (const point of points) {
      const key = JSON.stringify([point.file, point.line, point.column, point.kind, point.label]);
      merged.set(key, { ...point, count: point.count + (merged.get(key)?.count ?? 0) });
    }
    const byPlace = (a: CoveragePoint, b: CoveragePoint): number =>
      Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column;
    this.points = [...merged.values()].sort(byPlace);
  }

  /** The points that were never reached. */
  get missed(): CoveragePoint[] {
    return this.points.filter(({ count }) => count === 0);
  }

  /** The sum of this and other runs, which may be of other designs. */
  merge(...others: readonly Coverage[]): Coverage {
    return new Coverage([this, ...others].flatMap(({ points }) => points));
  }

  /** The totals, then a line for each point. */
  toString(): string {
    const total = (kind: CoveragePoint["kind"], noun: string): string => {
      const points = this.points.filter((point) => point.kind === kind);
      return `${points.filter(({ count }) => count > 0).length} of ${points.length} ${noun}`;
    };
    const rows = this.points.map((point) => ({
      place: point.file ? spellLocation(point) : "unknown",
      count: point.count > 0 ? `${point.count}` : "never",
      label: point.kind === "cover" ? `cover ${point.label}`.trimEnd() : point.label,
    }));
    const widest = (column: "place" | "count"): number =>
      rows.reduce((most, row) => Math.max(most, row[column].length), 0);
    const [places, counts] = [widest("place"), widest("count")];
    return [
      `Reached ${total("branch", "branches")} and ${total("cover", "cover points")}.`,
      ...rows.map(({ place, count, label }) => `${place.padEnd(places)}  ${count.padStart(counts)}  ${label}`),
    ].join("\n");
  }
}

export function measureCoverage(flat: FlatNetlist, machine: Machine): Coverage {
  return new Coverage(
    flat.checks.flatMap(({ kind, message, origin, task }, index) => {
      if (kind !== "branch" && kind !== "cover") return [];
      // An outside simulator runs imported Verilog itself, and tells nothing of its `cover`s.
      if (task && machine.hides) return [];
      const label = message.map((part) => (typeof part === "string" ? part : "…")).join("");
      return [{ kind, label, ...(innermost(origin) ?? { file: "", line: 0, column: 0 }), count: machine.count(index) }];
    }),
  );
}
