/** The two formats whose lines are a label and an address: Dinero's and the cache course's. */
import { InputError } from "../../../hdl/index.js";
import { LineParser, quoted } from "../line-parser.js";
import { recordKinds } from "../records.js";

export const dinLine: RegExp =
  /^\s*([0-4][\s,;]+(0x)?[\da-f]+([\s,;#]|$)|[rwim]([\s,;]+(0x)?[\da-f]+){2}[\s,;]*(#|$))/i;
export const courseLine: RegExp = /^\s*[rw][\s,;]+(0x)?[\da-f]+[\s,;]*(#|\/\/|$)/i;

const longestTitle = 20;

abstract class LabelledParser extends LineParser {
  private started = false;
  private titleLines = 0;
  protected abstract readonly expected: string;

  /** Deals with a line whose label, in lower case, and address have been read; false if the rest is wrong. */
  protected abstract parseRecord(label: string): boolean;

  protected parseLine(): void {
    const label = String.fromCharCode(this.bytes[this.position++] | 32);
    if (this.skipGap() && this.readHex() && this.endField() && this.parseRecord(label)) {
      this.started = true;
      return;
    }
    const startsLikeRecord = /^\s*(\d|[rw]([\s,;]|$)|[a-z][\s,;]+\d)/i.test(this.lineText());
    if (this.started || startsLikeRecord || ++this.titleLines > longestTitle) this.fail(`expected ${this.expected}`);
    this.skipLine();
  }

  /** Part of an address is still an address, so a cut shows only as a short line after many of one length. */
  protected override checkUnfinished(line: string, before: Buffer): void {
    const earlier = before.subarray(-2048).toString("latin1").trimEnd().split(/\r?\n/).slice(-32);
    if (earlier.length < 32 || line.trim() === "" || /#|\/\//.test(line)) return;
    if (!earlier.every(({ length }) => length === earlier[0].length && length > line.length)) return;
    throw new InputError(
      `${this.context.name}:${this.lineNumber + 1}: the file seems truncated: its last line, ${quoted(line)}, is ` +
        "shorter than those before it and has no line end. If it is whole, end it with a line break.",
    );
  }
}

/** `R 0x7ffd1000` or `W 0x7ffd1008`. */
export class CourseParser extends LabelledParser {
  protected readonly expected: string = 'R or W and a hexadecimal address, as in "R 0x7ffd1000"';

  protected parseRecord(label: string): boolean {
    if ((label !== "r" && label !== "w") || !this.atEnd()) return false;
    this.records.add(label === "r" ? recordKinds.load : recordKinds.store, this.low, this.high, 1);
    return true;
  }
}

/** Dinero III's `0 7ffd1000`, after which the line is a comment, and Dinero IV's `r 7ffd1000 8`, all in hexadecimal. */
export class DinParser extends LabelledParser {
  protected readonly expected: string =
    '0 (read), 1 (write) or 2 (instruction) and a hexadecimal address, as in "0 7ffd1000"';

  protected parseRecord(label: string): boolean {
    const { low, high } = this;
    if ("4cv".includes(label)) this.fail("flush and invalidate records are not supported; remove them");
    const isExtended = "rwim".includes(label);
    if (isExtended ? !(this.readHex() && this.endField()) : !"0123".includes(label)) return false;
    const size = isExtended ? this.high * 2 ** 32 + (this.low >>> 0) : 1;
    if (label === "2" || label === "i") this.records.instruction(low, high);
    else this.addRecord(label === "1" || label === "w" ? recordKinds.store : recordKinds.load, low, high, size);
    return true;
  }
}
