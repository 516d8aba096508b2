import { basename } from "node:path";

/** Drops folders and endings from the traces' names, unless two would then look alike. */
export function shortTraceNames(traces: readonly string[]): (trace: string) => string {
  const short = (path: string): string =>
    basename(path).replace(/(?<=.)(\.(lackey|champsim|din|csv|tsv|trace))?(\.[gx]z)?$/, "");
  // The traces of several cores are joined with a plus sign.
  const shortened = (trace: string): string => trace.split("+").map(short).join("+");
  return new Set(traces.map(shortened)).size === new Set(traces).size ? shortened : (trace) => trace;
}
