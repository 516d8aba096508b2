import { InputError } from "../../hdl/index.js";
import { findHeader } from "./formats/csv.js";
import { type LineFormatName, lineFormats } from "./line-formats.js";
import { longestLine, quoted } from "./line-parser.js";
import type { ParserContext } from "./parser.js";
import { type AddressRadix, radixShownBy } from "./radix.js";

/** How much of a trace its format is told from. */
export const sampleBytes: number = 2 ** 17;

/** The whole lines at the start of a text trace. */
export function sampleOf(head: Buffer): string[] {
  const sample = head.toString("utf8", 0, sampleBytes).split(/\r\n|\r|\n/);
  if (head.length >= sampleBytes && sample.length > 1) sample.pop();
  return sample;
}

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

const isComment = (line: string): boolean => /^\s*(#|\/\/)/.test(line);
const fieldsOf = (line: string): string[] => line.match(/[^\s,;]+/g) ?? [];
const withoutComment = (line: string): string => line.replace(/(#|\/\/).*/, "");

const linesFitting = (format: LineFormatName, sample: readonly string[]): string[] =>
  sample.filter((line) => line.length <= longestLine && lineFormats[format].line.test(line));

const addressesIn = (format: LineFormatName, sample: readonly string[]): string[] =>
  linesFitting(format, sample).map((line) => fieldsOf(withoutComment(line))[lineFormats[format].addressField]);

function bestFit(formats: readonly LineFormatName[], sample: readonly string[]) {
  return formats
    .map((format) => ({ format, fitting: linesFitting(format, sample) }))
    .reduce((best, other) => (other.fitting.length > best.fitting.length ? other : best));
}

/** Tells a text format from the file's first lines: the one that most of them fit. */
export function detectTextFormat(name: string, sample: readonly string[], isDecimal: boolean): LineFormatName | "csv" {
  // A program may print anything, at any length, before or among lines that only Valgrind would write.
  const valgrindLine = /^(I {2}| [LSM] )[\da-f]{8,},\d+$|^==\d+== Lackey/;
  if (sample.some((line) => line.length <= longestLine && valgrindLine.test(line))) return "lackey";
  const labelled = ["lackey", "din", "course"] as const;
  const header = findHeader(sample);
  // The rows of a table may fit a format that starts with an address, so even a header in a comment outweighs those.
  if (header && (!isComment(sample[header.index]) || bestFit(labelled, sample).fitting.length === 0)) return "csv";
  const best = bestFit([...labelled, "pin", "dramsim3", "ramulator-dram", "ramulator-cpu"], sample);
  if (best.fitting.length === 0) throw unknownFormat(name, sample);
  const isAllDigits = linesFitting("ramulator-cpu", best.fitting).length === best.fitting.length;
  if (isAllDigits) return dinOrRamulator(name, sample, isDecimal);
  const doubtful = best.fitting.find((line) => /^\s*[rw][\s,;]+\w+[\s,;]+(16|32|64)\b/i.test(line));
  if (best.format === "din" && doubtful !== undefined && !isDecimal) {
    throw new InputError(
      `${name}:${sample.indexOf(doubtful) + 1}: ${quoted(doubtful)} is ambiguous: Dinero's sizes are hexadecimal, but ` +
        'this one looks decimal. Put the header "type address size" above it, or pass --format din.',
    );
  }
  return best.format;
}

/** Lines of a small number and a large one may be din's label and address, or Ramulator's count and address. */
function dinOrRamulator(name: string, sample: readonly string[], isDecimal: boolean): LineFormatName {
  const lines = linesFitting("ramulator-cpu", sample);
  const rows = lines.map((line) => fieldsOf(withoutComment(line)));
  const beyondLabels = rows.filter(([first]) => Number(first) > 3).length;
  if (beyondLabels > Math.min(2, rows.length / 2)) return "ramulator-cpu";
  if (!isDecimal && radixShownBy(rows.map(([, address]) => address)) !== "decimal") return "din";
  const writesBack = rows.some(([, , third = ""]) => third.length > 4);
  if (beyondLabels > 0 || writesBack) return "ramulator-cpu";
  if (isDecimal) return "din";
  throw new InputError(
    `${name}:${sample.indexOf(lines[0]) + 1}: ${quoted(lines[0])} is ambiguous: it could be din, but the addresses look ` +
      "decimal. Pass --format ramulator-cpu if the first number counts instructions, --format decimal if it is " +
      "din's label, or --format din if the addresses are hexadecimal after all.",
  );
}

/** Tells the radix of a format that was not named, and warns wherever that is a guess. */
export function detectRadix(context: ParserContext, format: LineFormatName, sample: readonly string[]): AddressRadix {
  if (format === "ramulator-cpu") return "decimal";
  const addresses = addressesIn(format, sample);
  const shown = radixShownBy(addresses);
  // Short traces in lackey's layout are written by hand for courses, and are hexadecimal.
  if (shown === "hexadecimal" || (shown === undefined && format === "lackey")) return "hexadecimal";
  const radix = shown ?? "hexadecimal";
  const example = addresses.find((address) => address.length > 1);
  const ramulator = format === "din" ? " If the first number counts instructions, pass --format ramulator-cpu." : "";
  context.warnings.push(
    `${context.name}: the first addresses, such as ${example}, have no 0x and no letters, and were read as ${radix}. ` +
      `Pass --format decimal if they are decimal, or --format ${format} if they are hexadecimal.${ramulator}`,
  );
  return radix;
}

function unknownFormat(name: string, sample: readonly string[]): InputError {
  const index = sample.findIndex((line) => !/^\s*(#|\/\/|$)/.test(line));
  if (index < 0) return new InputError(`${name}: the trace is empty.`);
  const formats = 'lackey, ChampSim, din, Pin, DRAMsim3, Ramulator, "R 0x..." lines, or CSV with an "address" column';
  if (sample.some((line) => line.includes("\0"))) {
    return new InputError(`${name}: this binary file is not a trace that Ferrite reads (${formats}).`);
  }
  return new InputError(`${name}:${index + 1}: ${quoted(sample[index])} fits no trace format (${formats}).`);
}
