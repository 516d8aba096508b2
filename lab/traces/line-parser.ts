import { InputError } from "../../hdl/index.js";
import { endsInCutNumber } from "./cut-number.js";
import type { Parser, ParserContext } from "./parser.js";
import type { AddressRadix } from "./radix.js";
import { largestAccess, type RecordWriter, recordKinds } from "./records.js";

export const longestLine = 4096;

/** A last line is compared with this much of what came before. */
const tailBytes = 2048;

const lineFeed = 10;
const carriageReturn = 13;

const byteTable = (entry: (character: string) => number): Int8Array =>
  Int8Array.from({ length: 256 }, (_, byte) => entry(String.fromCharCode(byte)));

/** The value of each hexadecimal digit, and -1 for other bytes. */
export const digitValues: Int8Array = byteTable((character) => "0123456789abcdef".indexOf(character.toLowerCase()));
const isGap: Int8Array = byteTable((character) => Number(" \t,;".includes(character)));
const lowerCase: readonly string[] = Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte).toLowerCase());

/**
 * What the text formats share: whole lines however the bytes were cut, their numbers, and a cursor that reads
 * fields straight from the bytes. Every line that a subclass sees ends in LF or CR, so scans need no bounds checks.
 */
export abstract class LineParser implements Parser {
  protected readonly records: RecordWriter;
  protected bytes: Buffer = Buffer.alloc(0);
  protected position = 0;
  protected lineStart = 0;
  protected lineNumber = 0;
  /** The halves of the last number read. */
  protected low = 0;
  protected high = 0;
  private carried: Buffer = Buffer.alloc(0);
  private tail: Buffer = Buffer.alloc(0);
  private skipped = 0;
  private firstSkipped = "";

  constructor(
    protected readonly context: ParserContext,
    protected readonly radix: AddressRadix = "hexadecimal",
  ) {
    this.records = context.records;
  }

  /** Deals with the line at the cursor, and leaves the cursor anywhere within it. */
  protected abstract parseLine(): void;

  /** May deal with a run of usual lines from the cursor by a quicker way. */
  protected parseUsualLines(): void {}

  /** Hears of a last line that has no line end, with the lines before it, before it is parsed. */
  protected checkUnfinished(line: string, earlier: readonly string[]): void {
    if (!endsInCutNumber(line, earlier)) return;
    this.context.warnings.push(
      `${this.context.name}:${this.lineNumber + 1}: the file may be truncated: its last line, ${quoted(line)}, ends in ` +
        "a shorter number than those before it and has no line end. If it is whole, end it with a line break.",
    );
  }

  push(chunk: Buffer): void {
    // A CR at the very end waits, since an LF may follow.
    const end = 1 + Math.max(chunk.lastIndexOf(lineFeed), chunk.subarray(0, -1).lastIndexOf(carriageReturn));
    if (end > 0) this.parseLines(Buffer.concat([this.carried, chunk.subarray(0, end)]));
    else if (this.carried.at(-1) === carriageReturn && chunk.length > 0) this.parseLines(this.carried);
    this.carried = Buffer.concat([this.carried, chunk.subarray(end)]);
    if (this.carried.length > longestLine + 1) this.end();
  }

  end(): void {
    const line = this.carried.toString("latin1").replace("\x1a", "");
    const earlier = this.tail
      .toString("latin1")
      .trimEnd()
      .split(/\r\n|\r|\n/);
    if (line !== "" && !line.endsWith("\r")) this.checkUnfinished(line, earlier);
    this.parseLines(Buffer.from(`${line}\n`, "latin1"));
    if (this.skipped === 0) return;
    const count = this.skipped === 1 ? "1 line that is not a record" : `${this.skipped} lines that are not records`;
    this.context.warnings.push(`${this.context.name}: skipped ${count}, starting with ${this.firstSkipped}.`);
  }

  private parseLines(bytes: Buffer): void {
    this.carried = Buffer.alloc(0);
    this.tail = Buffer.concat([this.tail, bytes.subarray(-tailBytes)]).subarray(-tailBytes);
    this.bytes = bytes;
    this.position = 0;
    for (this.parseUsualLines(); this.position < bytes.length; this.parseUsualLines()) {
      this.lineStart = this.position;
      this.lineNumber++;
      let end = this.position;
      while (bytes[end] !== lineFeed && bytes[end] !== carriageReturn) end++;
      if (end - this.lineStart > longestLine) this.fail(`the line is longer than the limit of ${longestLine} bytes`);
      // Files that were joined keep their byte-order marks.
      if (bytes[this.position] === 0xef && bytes[this.position + 1] === 0xbb) this.position += 3;
      this.skipGap();
      if (!this.atEnd()) this.parseLine();
      this.position = end + (bytes[end] === carriageReturn && bytes[end + 1] === lineFeed ? 2 : 1);
    }
  }

  /** Moves over blanks, commas and semicolons, and says whether there were any. */
  protected skipGap(): boolean {
    const start = this.position;
    while (isGap[this.bytes[this.position]] === 1) this.position++;
    return this.position > start;
  }

  /** Whether nothing but a comment is left on the line. */
  protected atEnd(): boolean {
    const byte = this.bytes[this.position];
    if (byte === lineFeed || byte === carriageReturn || byte === 0x23) return true;
    return byte === 0x2f && this.bytes[this.position + 1] === 0x2f;
  }

  /** Moves past the end of a field, and says whether one ended here. */
  protected endField(): boolean {
    return this.skipGap() || this.atEnd();
  }

  /** Reads a number of up to 64 bits into `high` and `low`, and says whether there was one. `0x` overrules the radix. */
  protected readAddress(radix: AddressRadix = this.radix): boolean {
    const isPrefixed = this.bytes[this.position] === 0x30 && (this.bytes[this.position + 1] | 32) === 0x78;
    if (isPrefixed) this.position += 2;
    return isPrefixed || radix === "hexadecimal" ? this.readHexDigits() : this.readDecimalDigits();
  }

  private readHexDigits(): boolean {
    const { bytes } = this;
    const start = this.position;
    let position = start;
    let low = 0;
    let high = 0;
    for (let digit = digitValues[bytes[position]]; digit >= 0; digit = digitValues[bytes[++position]]) {
      if (high >>> 28 !== 0) this.fail("a number has more than 64 bits; if it is decimal, pass --format decimal");
      high = (high << 4) | (low >>> 28);
      low = (low << 4) | digit;
    }
    this.low = low;
    this.high = high;
    this.position = position;
    return position > start;
  }

  private readDecimalDigits(): boolean {
    const start = this.position;
    let low = 0;
    let high = 0;
    for (let digit = this.bytes[start] - 0x30; digit >= 0 && digit <= 9; digit = this.bytes[++this.position] - 0x30) {
      const sum = low * 10 + digit;
      low = sum >>> 0;
      high = high * 10 + (sum - low) / 2 ** 32;
    }
    if (high >= 2 ** 32) this.fail("a number has more than 64 bits");
    this.low = low | 0;
    this.high = high | 0;
    return this.position > start;
  }

  /** Reads to the end of a field, in lower case. */
  protected readWord(): string {
    let word = "";
    while (isGap[this.bytes[this.position]] === 0 && !this.atEnd()) word += lowerCase[this.bytes[this.position++]];
    return word;
  }

  /** Reads a decimal number, or gives -1 where there is none. */
  protected readDecimal(): number {
    const start = this.position;
    let value = 0;
    for (let digit = this.bytes[start] - 0x30; digit >= 0 && digit <= 9; digit = this.bytes[++this.position] - 0x30) {
      value = value * 10 + digit;
    }
    return this.position > start ? value : -1;
  }

  /** Adds a record, unless its size is absurd. */
  protected addRecord(kind: number, low: number, high: number, size: number): void {
    const [smallest, largest] = kind <= recordKinds.modify ? [1, largestAccess] : [0, 2 ** 32 - 1];
    if (size < smallest || size > largest) this.fail(`the size must be from ${smallest} to ${largest} bytes`);
    this.records.add(kind, low, high, size);
  }

  /** The whole of the current line. */
  protected lineText(): string {
    let end = this.lineStart;
    while (this.bytes[end] !== lineFeed && this.bytes[end] !== carriageReturn) end++;
    return this.bytes.toString("utf8", this.lineStart, end);
  }

  /** Passes over a line that is no record, and counts it for a warning. */
  protected skipLine(): void {
    const text = this.lineText();
    if (text.includes("\0")) this.fail("there is binary data here, so the file is damaged or is not a trace");
    if (this.skipped++ === 0) this.firstSkipped = `line ${this.lineNumber} (${quoted(text)})`;
  }

  protected fail(cause: string): never {
    throw new InputError(`${this.context.name}:${this.lineNumber}: ${cause}. The line is ${quoted(this.lineText())}.`);
  }
}

/** A user's text as messages show it: short, and with no control characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text).replace(/[\x7f-\x9f]/g, "?");
}
