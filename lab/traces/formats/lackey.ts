import { digitValues, LineParser } from "../line-parser.js";
import { recordKinds } from "../records.js";

const instruction = 8;
const { load, store, modify, allocate, cancel } = recordKinds;
const letters: Readonly<Record<string, number>> = {
  i: instruction,
  l: load,
  s: store,
  m: modify,
  a: allocate,
  c: cancel,
};
const kindOfLetter: Int8Array = Int8Array.from(
  { length: 256 },
  (_, byte) => letters[String.fromCharCode(byte).toLowerCase()] ?? -1,
);

/** A whole record, or one of Valgrind's own lines. */
export const lackeyLine: RegExp = /^\s*[ILSMAC][\s,;]+(0x)?[\da-f]+[\s,;]+\d+[\s,;]*(#|\/\/|$)|^==\d+== Lackey/i;

/** Valgrind's exact openings, or a letter and one or two fields with a number in them. `I am done` is neither. */
const startsLikeRecord: readonly RegExp[] = [
  /^(I {2}| [LSMAC] |(I ?| [LSM])$)/,
  /^\s*([a-z]\s+)?(0x)?[\da-f]{6,},\d+\s*$/i,
  /^\s*[a-z]\s+(0x)?[\da-f]+,\d+\s*$/i,
  /^\s*[ILSM][\s,;]+(\S*,\S*|0x.*|[\da-f]*\d[\da-f]*([,;].*)?)\s*$/i,
];

/** The log of `valgrind --tool=lackey --trace-mem=yes`. */
export class LackeyParser extends LineParser {
  /** Lines exactly as Valgrind writes them. They are nearly all of a log, so nothing here calls or allocates. */
  protected override parseUsualLines(): void {
    if (this.radix === "decimal") return;
    const { bytes, records } = this;
    let { position, lineNumber } = this;
    for (const last = bytes.length - 32; position < last; lineNumber++) {
      const first = bytes[position];
      const second = bytes[position + 1];
      const kind = second === 0x20 ? kindOfLetter[first] : first === 0x20 ? kindOfLetter[second] : -1;
      if (kind < 0 || bytes[position + 2] !== 0x20) break;
      let at = position + 3;
      let low = 0;
      let high = 0;
      let invalid = 0;
      for (const end = at + 8; at < end; at++) {
        const digit = digitValues[bytes[at]];
        invalid |= digit;
        low = (low << 4) | digit;
      }
      for (const end = at + 8; bytes[at] !== 0x2c && at < end; at++) {
        const digit = digitValues[bytes[at]];
        invalid |= digit;
        high = (high << 4) | (low >>> 28);
        low = (low << 4) | digit;
      }
      let size = bytes[at + 1] - 0x30;
      if (invalid < 0 || bytes[at] !== 0x2c || size < 1 || size > 9) break;
      at += 2;
      if (bytes[at] >= 0x30 && bytes[at] <= 0x39) size = size * 10 + bytes[at++] - 0x30;
      if (bytes[at] === 13) at++;
      if (bytes[at] !== 10) break;
      if (kind === instruction) records.instruction(low, high);
      else records.add(kind, low, high, size);
      position = at + 1;
    }
    this.position = position;
    this.lineNumber = lineNumber;
  }

  protected parseLine(): void {
    if (this.parseRecord()) return;
    const text = this.lineText();
    if (/^\s*(==|--|\*\*)[\d:. ]+\1/.test(text)) return;
    if (startsLikeRecord.some((pattern) => pattern.test(text))) {
      this.fail(`expected I, L, S, M, A or C, a ${this.radix} address and a decimal size, as in " L 0403dfe0,8"`);
    }
    this.skipLine();
    // Where the program's output did not end its line, a record follows it.
    const record = /(I {2}| [LSM] )[\da-f]{8,16},\d+$/.exec(text);
    if (!record) return;
    while (this.bytes[this.position] !== 10 && this.bytes[this.position] !== 13) this.position++;
    this.position -= record[0].trimStart().length;
    this.parseRecord();
  }

  private parseRecord(): boolean {
    const kind = kindOfLetter[this.bytes[this.position]];
    if (kind < 0) return false;
    this.position++;
    if (!(this.skipGap() && this.readAddress() && this.skipGap())) return false;
    const size = this.readDecimal();
    this.skipGap();
    if (size < 0 || !this.atEnd()) return false;
    if (kind === instruction) this.records.instruction(this.low, this.high);
    else this.addRecord(kind, this.low, this.high, size);
    return true;
  }
}
