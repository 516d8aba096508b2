import { InputError } from "../../../hdl/index.js";
import { LineParser, quoted } from "../line-parser.js";
import type { ParserContext } from "../parser.js";
import { recordKinds } from "../records.js";
import {
  ambiguousRadix,
  type Column,
  findRadix,
  type Header,
  parseHeader,
  type Radix,
  splitFields,
  wholeWithPoint,
} from "./csv-layout.js";

const instruction = -1;
const typeNames: readonly (readonly [number, string])[] = [
  [recordKinds.load, "r read l load ld rd"],
  [recordKinds.store, "w write s store st wr"],
  [recordKinds.modify, "m modify"],
  [recordKinds.allocate, "a allocate"],
  [recordKinds.cancel, "c cancel"],
  [instruction, "i instruction fetch ifetch"],
];
const kinds: ReadonlyMap<string, number> = new Map(
  typeNames.flatMap(([kind, names]) => names.split(" ").map((name) => [name, kind] as const)),
);

/** The header among a file's first lines. One that is commented out, as NumPy writes it, is a last resort. */
export function findHeader(lines: readonly string[]): (Header & { index: number }) | undefined {
  const candidates = lines.slice(0, 1000).map((line, index) => ({ line, index }));
  const isComment = (line: string): number => Number(/^\s*(#|\/\/)/.test(line));
  for (const { line, index } of candidates.sort((first, second) => isComment(first.line) - isComment(second.line))) {
    const header = parseHeader(line.replace(/^\s*(#|\/\/)/, ""));
    if (header) return { ...header, index };
  }
  return undefined;
}

/** A table with a header: `address`, and perhaps `pc`, `type`, `size` and `core`. */
export class CsvParser extends LineParser {
  private readonly header: Header & { index: number };
  private readonly fieldOf: Readonly<Record<Column, number>>;
  private readonly radixOf: Readonly<Record<"address" | "pc", Radix>>;

  /** `sample` is the file's first lines, from which the layout is told. */
  constructor(context: ParserContext, sample: readonly string[], isDecimal: boolean) {
    super(context);
    const header = findHeader(sample);
    if (!header) throw new InputError(`${context.name}: there is no header with a column called "address".`);
    const { titles, columns, separator } = header;
    const place = `${context.name}:${header.index + 1}`;
    const repeated = columns.find((column, index) => column && columns.indexOf(column) < index);
    if (repeated) throw new InputError(`${place}: two columns could be the ${repeated}. Rename or remove one.`);
    const ignored = titles.filter((title, index) => title !== "" && !columns[index]).map(quoted);
    if (ignored.length > 0) {
      context.warnings.push(
        `${place}: ignored ${ignored.join(", ")}; the columns are address, pc, type, size and core.`,
      );
    }
    const [address, pc, type, size, core] = (["address", "pc", "type", "size", "core"] as const).map((column) =>
      columns.indexOf(column),
    );
    const rows = sample.slice(header.index + 1).map((line) => splitFields(line, separator));
    const radixOf = (field: number, fallback?: Radix): Radix => {
      if (isDecimal && !/hex/i.test(titles[field] ?? "")) return "decimal";
      const cells = rows.map((row) => row[field] ?? "");
      const radix = findRadix(titles[field] ?? "", cells) ?? fallback;
      if (!radix) throw ambiguousRadix(place, titles[field], cells);
      return radix;
    };
    const addressRadix = radixOf(address);
    this.header = header;
    this.fieldOf = { address, pc, type, size, core };
    this.radixOf = { address: addressRadix, pc: radixOf(pc, addressRadix === "prefixed" ? undefined : addressRadix) };
  }

  protected parseLine(): void {
    const { header, fieldOf, records } = this;
    if (this.lineNumber <= header.index + 1) return;
    const text = this.lineText();
    const fields = splitFields(text.replace(/\s+#[^"]*$/, ""), header.separator);
    if (fields.every((field) => field === "") || fields[fieldOf.address] === header.titles[fieldOf.address]) return;
    const needed = header.columns.findLastIndex(Boolean) + 1;
    if (fields.length < needed || fields.findLastIndex(Boolean) >= header.titles.length) {
      this.fail(`the row has ${fields.length} fields, but the header has ${header.titles.length}`);
    }
    const kind = fieldOf.type < 0 ? recordKinds.load : kinds.get(fields[fieldOf.type].toLowerCase());
    if (kind === undefined) this.fail("the type must be read, write, modify or instruction (or R, W, L, S, M or I)");
    if (fieldOf.core >= 0) records.core = this.count(fields[fieldOf.core], "core");
    if (fieldOf.pc >= 0) [records.pcLow, records.pcHigh] = this.halves(fields[fieldOf.pc] || "0", "pc");
    const [low, high] = this.halves(fields[fieldOf.address], "address");
    if (kind === instruction) records.instruction(low, high);
    else this.addRecord(kind, low, high, fieldOf.size < 0 ? 1 : this.count(fields[fieldOf.size], "size"));
  }

  private count(text: string, column: Column): number {
    if (!/^(\d{1,9}([.,]0{1,2})?|0x[\da-f]{1,7})$/i.test(text)) this.fail(`the ${column} must be a whole number`);
    return Number(text.replace(",", "."));
  }

  private halves(cell: string, column: "address" | "pc"): [low: number, high: number] {
    const radix = this.radixOf[column];
    const text = radix === "decimal" ? cell.replace(wholeWithPoint, "$1") : cell;
    const prefixed = /^0x[\da-f]+$/i.test(text);
    if (!prefixed && !{ hex: /^[\da-f]+$/i, decimal: /^\d+$/, prefixed: /^\d$/ }[radix].test(text)) {
      if (/^[\d.,]+e[+-]\d+$|^\d{16,}[.,]0+$/i.test(text))
        this.fail(`a spreadsheet has rounded the ${column}; save that column as text`);
      if (/^\d{1,3}([\s,.']\d{3})+$/.test(text))
        this.fail(`the ${column} has separators between its digits; save that column as text`);
      this.fail(
        `the ${column} must be ${radix === "decimal" ? "decimal" : "hexadecimal"}, like those in the first rows`,
      );
    }
    const value = BigInt(!prefixed && radix === "hex" ? `0x${text}` : text);
    if (value >> 64n !== 0n) this.fail(`the ${column} has more than 64 bits`);
    return [Number(BigInt.asIntN(32, value)), Number(BigInt.asIntN(32, value >> 32n))];
  }
}
