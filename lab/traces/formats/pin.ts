import { recordKinds } from "../records.js";
import { RecordLineParser } from "./record-lines.js";

export const pinLine: RegExp = /^\s*(0x)?[\da-f]+:[\s,;]+[rw][\s,;]+(0x)?[\da-f]+([\s,;#]|$)/i;

const colon = 0x3a;
/** What C's `%p` prints for address 0, which a prefetch instruction may name. */
const nullAddress = "(nil)";

/** Pin's `pinatrace` tool: `0x401103: W 0x7ffe5510c358`. Its longer form adds the size, and then the value. */
export class PinParser extends RecordLineParser {
  protected readonly expected: string = 'a pc, a colon, R or W and an address, as in "0x401103: W 0x7ffd1000"';

  protected parseRecord(): boolean {
    if (!(this.readAddress() && this.bytes[this.position++] === colon && this.skipGap()) || this.atEnd()) return false;
    this.records.pcLow = this.low;
    this.records.pcHigh = this.high;
    const label = this.readLabel();
    if (label !== "r" && label !== "w") return false;
    if (!(this.skipGap() && (this.readAddress() || this.readNullAddress()) && this.endField())) return false;
    const size = this.atEnd() ? 1 : this.readDecimal();
    if (size < 0 || !this.endField()) return false;
    this.addRecord(label === "r" ? recordKinds.load : recordKinds.store, this.low, this.high, size);
    return true;
  }

  private readNullAddress(): boolean {
    this.low = 0;
    this.high = 0;
    return this.readWord() === nullAddress;
  }
}
