/** The report's charts, as SVG. Text and axes take the page's colour, so they suit light and dark alike. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { RunResult } from "../run/results.js";

/** A design that the charts tell apart. */
export interface Series {
  readonly label: string;
  readonly colour: string;
}

export const missKindSeries: readonly Series[] = [
  { label: "compulsory", colour: "#8a93a3" },
  { label: "capacity", colour: "#3f7fd9" },
  { label: "conflict", colour: "#e0763a" },
];

type Point = Series & { readonly trace: string; readonly run: RunResult };

const width = 440;
const short = (text: string): string => (text.length > 24 ? `…${text.slice(-23)}` : text);
const marginFor = (labels: readonly string[]): number =>
  14 + 6.2 * Math.max(...labels.map((label) => short(label).length));

function draw(options: Plot.PlotOptions): string {
  const { document } = parseHTML("<html></html>");
  return Plot.plot({ document, width, marginBottom: 38, marginRight: 44, style: { fontSize: "11px" }, ...options })
    .outerHTML;
}

export function speedUpChart(points: readonly Point[]): string {
  const traces = [...new Set(points.map(({ trace }) => trace))];
  const labels = [...new Set(points.map(({ label }) => label))];
  const position = { x: ({ run }: Point) => run.speedUp, y: "label", fy: "trace" };
  return draw({
    height: 50 + traces.length * (13 * labels.length + 10),
    marginLeft: marginFor(traces),
    x: { label: "speed-up over no prefetcher", grid: true },
    y: { axis: null, domain: labels },
    fy: { label: null, domain: traces, tickFormat: short },
    marks: [
      Plot.barX(points, { ...position, fill: "colour", title: "label" }),
      Plot.text(points, { ...position, text: ({ run }: Point) => run.speedUp?.toFixed(2), textAnchor: "start", dx: 4 }),
      Plot.ruleX([1], { strokeDasharray: "3 3" }),
    ],
  });
}

export function coverageChart(points: readonly Point[]): string {
  const percent = (value: number | null = null): number | null => value && 100 * value;
  return draw({
    height: 300,
    x: { label: "accuracy (%)", domain: [0, 100], grid: true, inset: 6 },
    y: { label: "coverage (%)", grid: true, nice: true, inset: 6 },
    marks: [
      Plot.ruleY([0, 100], { strokeOpacity: 0.4 }),
      Plot.dot(points, {
        x: ({ run }: Point) => percent(run.levels[0]?.accuracy),
        y: ({ run }: Point) => percent(run.levels[0]?.coverage),
        fill: "colour",
        r: 5,
        title: ({ label, trace }: Point) => `${label} on ${trace}`,
      }),
    ],
  });
}

export function frontChart(
  designs: readonly (Series & { speed: number; cost: number; isOnFront: boolean })[],
  unit: string,
): string {
  const front = designs.filter(({ isOnFront }) => isOnFront).sort((a, b) => a.cost - b.cost);
  const position = { x: "cost", y: "speed" };
  return draw({
    height: 300,
    x: { label: unit, grid: true, nice: true, ticks: 5, tickFormat: "~s", inset: 8 },
    y: { label: "speed", grid: true, nice: true, inset: 8 },
    marks: [
      Plot.line(front, { ...position, curve: "step-after", strokeOpacity: 0.5 }),
      Plot.dot(designs, { ...position, fill: "colour", r: 5, title: "label" }),
      Plot.dot(front, { ...position, r: 8 }),
    ],
  });
}

export function missRateChart(points: readonly Point[]): string {
  const samples = points.flatMap(({ label, colour, run }) => {
    let played = 0;
    return (run.details?.missesOverTime ?? []).map(({ accesses, misses }) => {
      played += accesses;
      return { label, colour, played, rate: (100 * misses) / accesses };
    });
  });
  return draw({
    height: 220,
    x: { label: "accesses", ticks: 5, tickFormat: "~s" },
    y: { label: "L1 miss rate (%)", grid: true, zero: true },
    marks: [Plot.line(samples, { x: "played", y: "rate", z: "label", stroke: "colour", title: "label" })],
  });
}

export function missKindChart(points: readonly Point[]): string {
  const labels = points.map(({ label }) => label);
  const parts = points.flatMap(({ label, run }) =>
    Object.values(run.details?.missKinds ?? {}).map((misses, index) => ({
      label,
      misses,
      colour: missKindSeries[index].colour,
    })),
  );
  return draw({
    height: 50 + 22 * points.length,
    marginLeft: marginFor(labels),
    x: { label: "L1 misses", grid: true, ticks: 5, tickFormat: "~s" },
    y: { label: null, domain: labels, tickFormat: short },
    marks: [Plot.barX(parts, { x: "misses", y: "label", fill: "colour", title: "label" })],
  });
}
