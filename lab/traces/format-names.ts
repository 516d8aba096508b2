export const traceFormats = [
  "lackey",
  "champsim",
  "din",
  "course",
  "csv",
  "pin",
  "dramsim3",
  "ramulator-dram",
  "ramulator-cpu",
  "decimal",
] as const;

/**
 * The kinds of trace file that can be read. `csv` includes tables with tabs or semicolons. `decimal` is any text
 * format, told from the contents, whose addresses are decimal.
 */
export type TraceFormat = (typeof traceFormats)[number];
