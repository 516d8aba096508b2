import { InputError } from "../../hdl/index.js";
import { findHeader } from "./formats/csv.js";
import { courseLine, dinLine } from "./formats/labelled.js";
import { lackeyLine } from "./formats/lackey.js";
import { longestLine, quoted } from "./line-parser.js";

export const traceFormats = ["lackey", "champsim", "din", "course", "csv"] as const;

/** The kinds of trace file that can be read. `csv` includes tables with tabs or semicolons. */
export type TraceFormat = (typeof traceFormats)[number];

const otherKinds: readonly (readonly [RegExp, string])[] = [
  [/^PK\W\W/, "a zip archive or a spreadsheet; unpack it, or save it as CSV"],
  [/^.{257}ustar/s, "a tar archive; unpack it first"],
  [/^BZh\d/, "bzip2 data; pipe it through bzcat, and name - as the trace"],
  [/^\(\xb5\/\xfd/, "zstd data; pipe it through zstdcat, and name - as the trace"],
  [/^(\W\x8b|\xfd7zXZ)/, "compressed twice, or damaged; unpack it first"],
  [/^\x7fELF/, "a program; make a trace of it with `ferrite record`"],
];

/** Refuses a file that is plainly something else. */
export function refuseOtherKinds(name: string, head: Uint8Array): void {
  const start = String.fromCharCode(...head.subarray(0, 512));
  const kind = otherKinds.find(([pattern]) => pattern.test(start));
  if (kind) throw new InputError(`${name}: this is not a trace but ${kind[1]}.`);
}

/** Tells a text format from the file's first lines: the one that most of them fit. */
export function detectTextFormat(name: string, sample: readonly string[]): TraceFormat {
  const lines = sample.filter((line) => line.length <= longestLine);
  const patterns: readonly [TraceFormat, RegExp][] = [
    ["lackey", lackeyLine],
    ["din", dinLine],
    ["course", courseLine],
  ];
  // A program may print anything, at any length, before or among lines that only Valgrind would write.
  if (lines.some((line) => /^(I {2}| [LSM] )[\da-f]{8,},\d+$|^==\d+== Lackey/.test(line))) return "lackey";
  const header = findHeader(sample);
  if (header && header.separator !== " " && !/^\s*(#|\/\/)/.test(sample[header.index])) return "csv";
  const [best] = patterns
    .map(([format, pattern]) => ({ format, fitting: lines.filter((line) => pattern.test(line)) }))
    .sort((first, second) => second.fitting.length - first.fitting.length);
  if (header && (best.fitting.length === 0 || !/^\s*(#|\/\/)/.test(sample[header.index]))) return "csv";
  if (best.fitting.length === 0) throw unknownFormat(name, sample);
  const doubtful = best.fitting.find((line) => /^\s*[rw][\s,;]+\w+[\s,;]+(16|32|64)\b/i.test(line));
  if (best.format === "din" && doubtful !== undefined) {
    throw new InputError(
      `${name}:${sample.indexOf(doubtful) + 1}: ${quoted(doubtful)} is ambiguous: Dinero's sizes are hexadecimal, but ` +
        'this one looks decimal. Put the header "type address size" above it, or pass --format din.',
    );
  }
  return best.format;
}

function unknownFormat(name: string, sample: readonly string[]): InputError {
  const index = sample.findIndex((line) => !/^\s*(#|\/\/|$)/.test(line));
  if (index < 0) return new InputError(`${name}: the trace is empty.`);
  const formats = 'lackey, ChampSim, din, "R 0x..." lines, or CSV with an "address" column';
  if (sample.some((line) => line.includes("\0"))) {
    return new InputError(`${name}: this binary file is not a trace that Ferrite reads (${formats}).`);
  }
  return new InputError(`${name}:${index + 1}: ${quoted(sample[index])} fits no trace format (${formats}).`);
}
