import { InputError } from "../../../hdl/index.js";

export type Column = "address" | "pc" | "type" | "size" | "core";

/** How a column writes numbers that have no `0x`. In a `prefixed` one, only a lone digit may lack it. */
export type Radix = "hex" | "decimal" | "prefixed";

/** What a table's header says. */
export interface Header {
  readonly separator: string;
  readonly titles: readonly string[];
  /** The meaning of each field; unknown ones have none. */
  readonly columns: readonly (Column | undefined)[];
}

const columnNames: Readonly<Record<Column, RegExp>> = {
  address: /^(memory |mem |data |virtual |v)?addr(ess)?$/,
  pc: /^(pc|ip|program counter|instruction (address|pointer))$/,
  type: /^(type|kind|op|operation|r ?w|access( type)?)$/,
  size: /^(size|bytes|length|len|access size|size bytes)$/,
  core: /^(core|cpu)( id)?$/,
};

/** The fields of a line, without their quotes or the blanks round them. */
export function splitFields(line: string, separator: string): string[] {
  if (separator === " ") return line.trim().split(/\s+/);
  const fields = [""];
  line.split('"').forEach((part, index) => {
    const [first, ...rest] = index % 2 === 1 ? [part] : part.split(separator);
    fields[fields.length - 1] += first;
    fields.push(...rest);
  });
  return fields.map((field) => field.trim());
}

function columnOf(title: string): Column | undefined {
  const words = title.toLowerCase().replace(/\(.*\)|\[.*\]|[ _](hex|dec|decimal)$/g, "");
  const name = words.replace(/[^a-z\d]+/g, " ").trim();
  return (Object.keys(columnNames) as Column[]).find((column) => columnNames[column].test(name));
}

/** Reads a line as a header, which has a field called `address`. Blanks separate only titles that are all known. */
export function parseHeader(line: string): Header | undefined {
  if (!/addr/i.test(line)) return undefined;
  const known = ({ columns }: Header): number => columns.filter(Boolean).length;
  return [",", "\t", ";", "|", " "]
    .map((separator) => {
      const titles = splitFields(line, separator);
      return { separator, titles, columns: titles.map(columnOf) };
    })
    .filter((header) => header.columns.includes("address"))
    .filter((header) => header.separator !== " " || known(header) === header.titles.length)
    .sort((first, second) => known(second) - known(first))[0];
}

/** So many different hexadecimal addresses, with never a letter among them, do not happen. */
const enoughToBeDecimal = 64;

/** A whole number that was written as a floating one, as pandas does, and is too short to have been rounded. */
export const wholeWithPoint: RegExp = /^(\d{1,15})[.,]0{1,2}$/;

/** Tells a column's radix from its title or its first cells, or gives `undefined` where both would fit. */
export function findRadix(title: string, cells: readonly string[]): Radix | undefined {
  if (/hex/i.test(title)) return "hex";
  if (/dec/i.test(title)) return "decimal";
  const bare = cells.filter((cell) => /^[\da-f]{2,}$|^[a-f]$/i.test(cell));
  if (bare.length === 0) return cells.some((cell) => wholeWithPoint.test(cell)) ? "decimal" : "prefixed";
  if (bare.some((cell) => /[a-f]/i.test(cell))) return "hex";
  if (cells.some((cell) => /^0x/i.test(cell))) return undefined;
  if (bare.some((cell) => cell.startsWith("0"))) return "hex";
  return new Set(bare).size >= enoughToBeDecimal ? "decimal" : undefined;
}

/** The error for a column whose radix cannot be told. */
export function ambiguousRadix(place: string, title: string, cells: readonly string[]): InputError {
  const example = cells.find((cell) => /^\d{2,}$/.test(cell));
  return new InputError(
    `${place}: the ${title} column is ambiguous: ${example} could be hexadecimal or decimal. ` +
      `Write 0x before each value, or call the column "${title} (hex)" or "${title} (decimal)".`,
  );
}
