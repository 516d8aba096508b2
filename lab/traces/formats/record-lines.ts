import { InputError } from "../../../hdl/index.js";
import { LineParser, quoted } from "../line-parser.js";

const longestTitle = 20;

/** A format in which every line is a record, after a title at most. */
export abstract class RecordLineParser extends LineParser {
  private started = false;
  private titleLines = 0;
  protected abstract readonly expected: string;

  /** Deals with the line at the cursor; false if it is no record. */
  protected abstract parseRecord(): boolean;

  protected parseLine(): void {
    if (this.parseRecord()) {
      this.started = true;
      return;
    }
    const startsLikeRecord = /^\s*(\d|[rw]([\s,;]|$)|[a-z][\s,;]+\d)/i.test(this.lineText());
    if (this.started || startsLikeRecord || ++this.titleLines > longestTitle) this.fail(`expected ${this.expected}`);
    this.skipLine();
  }

  /** Reads one character, in lower case if it is a letter. */
  protected readLabel(): string {
    return String.fromCharCode(this.bytes[this.position++] | 32);
  }

  /** A short line after many of one length leaves no doubt. */
  protected override checkUnfinished(line: string, earlier: readonly string[]): void {
    const latest = earlier.slice(-32);
    const isShort = latest.every(({ length }) => length === latest[0].length && length > line.length);
    if (latest.length === 32 && isShort && line.trim() !== "" && !/#|\/\//.test(line)) {
      throw new InputError(
        `${this.context.name}:${this.lineNumber + 1}: the file seems truncated: its last line, ${quoted(line)}, is ` +
          "shorter than those before it and has no line end. If it is whole, end it with a line break.",
      );
    }
    super.checkUnfinished(line, earlier);
  }
}
