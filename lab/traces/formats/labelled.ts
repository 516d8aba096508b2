/** The two formats whose lines are a label and an address: Dinero's and the cache course's. */
import { recordKinds } from "../records.js";
import { RecordLineParser } from "./record-lines.js";

export const dinLine: RegExp =
  /^\s*([0-4][\s,;]+(0x)?[\da-f]+([\s,;#]|$)|[rwim]([\s,;]+(0x)?[\da-f]+){2}[\s,;]*(#|$))/i;
export const courseLine: RegExp = /^\s*[rw][\s,;]+(0x)?[\da-f]+[\s,;]*(#|\/\/|$)/i;

/** `R 0x7ffd1000` or `W 0x7ffd1008`. */
export class CourseParser extends RecordLineParser {
  protected readonly expected: string = `R or W and a ${this.radix} address, as in "R 0x7ffd1000"`;

  protected parseRecord(): boolean {
    const label = this.readLabel();
    if (!(this.skipGap() && this.readAddress() && this.endField() && this.atEnd())) return false;
    if (label !== "r" && label !== "w") return false;
    this.records.add(label === "r" ? recordKinds.load : recordKinds.store, this.low, this.high, 1);
    return true;
  }
}

/** Dinero III's `0 7ffd1000`, after which the line is a comment, and Dinero IV's `r 7ffd1000 8`, all in hexadecimal. */
export class DinParser extends RecordLineParser {
  protected readonly expected: string =
    `0 (read), 1 (write) or 2 (instruction) and a ${this.radix} address, as in "0 7ffd1000" ` +
    "(a count of instructions and an address need --format ramulator-cpu)";

  protected parseRecord(): boolean {
    const label = this.readLabel();
    if (!(this.skipGap() && this.readAddress() && this.endField())) return false;
    const { low, high } = this;
    if ("4cv".includes(label)) this.fail("flush and invalidate records are not supported; remove them");
    const isExtended = "rwim".includes(label);
    if (isExtended ? !(this.readAddress() && this.endField()) : !"0123".includes(label)) return false;
    const size = isExtended ? this.high * 2 ** 32 + (this.low >>> 0) : 1;
    if (label === "2" || label === "i") this.records.instruction(low, high);
    else this.addRecord(label === "1" || label === "w" ? recordKinds.store : recordKinds.load, low, high, size);
    return true;
  }
}
