import type { Token } from "../../sources/tokens.js";

/** The one file that Yosys reads, and the way back from a place in it to the user's token. */
export class PrintedText {
  private readonly lines: string[] = [""];
  /** For each line, the columns at which pieces begin, and those pieces' tokens. */
  private readonly marks: { readonly columns: number[]; readonly positions: number[] }[] = [
    { columns: [], positions: [] },
  ];
  /** The last token, unless new text has followed it. */
  private last: number | undefined;

  constructor(private readonly tokens: readonly Token[]) {}

  get text(): string {
    return `${this.lines.join("\n")}\n`;
  }

  addToken(position: number): void {
    const { kind, text, isSpaced, line } = this.tokens[position];
    const before = this.last === position - 1 ? this.tokens[position - 1] : undefined;
    const isJoined = before && !isSpaced && !before.text.startsWith("\\");
    // Each statement gets a line of its own, since some of Yosys's messages have no column.
    const beginsLine = before?.text === ";" || (!isJoined && before?.line !== line);
    if (beginsLine || kind === "directive" || before?.kind === "directive") this.breakLine();
    this.add(isJoined ? "" : " ", kind === "string" ? text.replace(/\\\r?\n/g, "") : text, position);
    this.last = position;
  }

  addText(text: string, position: number): void {
    this.breakLine();
    this.add(" ", text.replaceAll("\n", " "), position);
    this.last = undefined;
  }

  /** The position of the token at a line and column, which count from 1. */
  positionAt(line: number, column = 1): number | undefined {
    const { columns = [], positions = [] } = this.marks[line - 1] ?? {};
    let [low, high] = [0, columns.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (columns[middle] <= column) low = middle;
      else high = middle - 1;
    }
    return positions[low];
  }

  private add(gap: string, text: string, position: number): void {
    const row = this.lines.length - 1;
    this.marks[row].columns.push(this.lines[row].length + gap.length + 1);
    this.marks[row].positions.push(position);
    this.lines[row] += gap + text;
  }

  private breakLine(): void {
    if (this.lines[this.lines.length - 1] === "") return;
    this.lines.push("");
    this.marks.push({ columns: [], positions: [] });
  }
}
