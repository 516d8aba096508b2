import type { VerilogEvent } from "../../sim/engine.js";
import { fromBytes } from "../../sim/imported/format.js";
import { fieldEnd, type ImportedFiles, reportEnd, reportStart } from "./endings.js";
import { harnessName, marker } from "./harness.js";

export type Report = Omit<VerilogEvent, "edgesBefore">;

const mostLastWords = 10_000;
const designPath = new RegExp(`(?:TOP\\.)?(?:FerriteDriver\\.harness|${harnessName})\\.dut\\b`, "g");
const copyAtLine = /\bcopy\d+\/[\w.]+(?=:\d)/g;
const verilatorFailure = /\[\d+\] %(Error|Fatal): [^\n]*?:\d+: Assertion failed in (\S+?)(?:: |$)/;
/** With assertions on, Verilator also checks hints for synthesis, of which the importer takes no notice. */
const aboutHint = /^(synthesis (parallel|full)_case|'?(unique0?|priority) (case|if))/;
const harnessReply = new RegExp(`${marker}(?= [01xzXZ]|$|check \\d|restless$)`);

/** Sorts a simulator's output into the design's own text, its reports and the harness's replies. */
export class Transcript {
  /** For when the simulator ends too soon. */
  lastWords = "";
  /** A report, or Verilator's message for one, while it is not complete. */
  private held = "";

  /** `write` takes a character for each byte. `report` gets nothing for a stop in Verilog that is not imported. */
  constructor(
    private readonly top: string,
    private readonly imported: () => ImportedFiles | undefined,
    private readonly write: (bytes: string) => void,
    private readonly report: (report: Report | undefined) => void,
  ) {}

  /** Returns the reply in a line, if it has one. */
  take(line: string): string | undefined {
    if (this.held === "") {
      const starts = [line.indexOf(reportStart), this.imported() ? line.search(verilatorFailure) : -1];
      const start = Math.min(...starts.filter((index) => index >= 0));
      if (start === Number.POSITIVE_INFINITY) return this.takePlain(line);
      this.say(line.slice(0, start));
      this.held = `${line.slice(start)}\n`;
    } else if (line.search(harnessReply) >= 0) {
      // It was only text that looks like a failure.
      this.say(this.held);
      this.held = "";
      return this.takePlain(line);
    } else this.held += `${line}\n`;
    if (this.held.endsWith(reportEnd)) this.complete();
    return undefined;
  }

  private takePlain(line: string): string | undefined {
    const start = line.startsWith(`${marker} `) ? 0 : line.search(harnessReply);
    this.say(start < 0 ? `${line}\n` : line.slice(0, start));
    return start < 0 ? undefined : line.slice(start + 1);
  }

  private say(bytes: string): void {
    if (bytes === "") return;
    this.lastWords = (this.lastWords + fromBytes(bytes)).slice(-mostLastWords);
    this.write(this.imported() ? this.inUsersNames(bytes) : bytes);
  }

  private inUsersNames(bytes: string): string {
    const original = (copy: string): string => Buffer.from(this.imported()?.(copy)?.file ?? copy).toString("latin1");
    return bytes.replace(designPath, () => this.top).replace(copyAtLine, original);
  }

  private complete(): void {
    const [before, report] = this.held.slice(0, -reportEnd.length).split(reportStart);
    this.held = "";
    const [task, file, line, scope, text] = fromBytes(report).split(fieldEnd);
    const source = this.imported()?.(file);
    if (!source) {
      this.say(before);
      this.report(undefined);
      return;
    }
    const failure = verilatorFailure.exec(before);
    const message = failure ? fromBytes(before.slice(failure[0].length)).replace(/^'assert' failed\.\n$/, "") : text;
    if (!source.isChecked || aboutHint.test(message)) return;
    this.report({
      name: failure ? `$${failure[1].toLowerCase()}` : task,
      location: { file: source.file, line: Number(line), column: 1 },
      path: (failure?.[2] ?? scope).replace(designPath, "").replace(/^\./, ""),
      text: message.replace(designPath, () => this.top).trimEnd(),
    });
  }
}
