import type { Origin } from "../source/origin.js";

const columns = 120;

/** Lines of Verilog, each with the TypeScript that it came from. */
export class Lines {
  readonly texts: string[] = [];
  readonly origins: (Origin | undefined)[] = [];

  /** Adds a line, `depth` levels in. A long one is folded at spaces, unless it holds a string. */
  add(depth: number, text: string, origin?: Origin, remark?: string): void {
    let indent = "  ".repeat(depth);
    let start = 0;
    const mayFold = text.length + indent.length > columns && !text.includes('"');
    while (mayFold && text.length - start + indent.length > columns) {
      const end = foldPoint(text, start, Math.max(40, columns - indent.length));
      if (end < 0) break;
      this.push(indent + text.slice(start, end), origin);
      indent = "  ".repeat(depth + 2);
      start = end + 1;
    }
    this.push(indent + text.slice(start) + (remark ? ` // ${remark}` : ""), origin);
  }

  /** Adds a comment, which must begin with words of our own: tools take some first words for directives. */
  comment(depth: number, text: string): void {
    this.push(`${"  ".repeat(depth)}// ${text}`, undefined);
  }

  /** Ends a paragraph. */
  gap(): void {
    if (this.texts.length > 0 && this.texts[this.texts.length - 1] !== "") this.push("", undefined);
  }

  append(other: Lines, edit?: (text: string) => string): void {
    for (const [index, text] of other.texts.entries()) this.push(edit?.(text) ?? text, other.origins[index]);
  }

  /** Drops a last empty line. */
  trim(): void {
    if (this.texts[this.texts.length - 1] !== "") return;
    this.texts.pop();
    this.origins.pop();
  }

  private push(text: string, origin: Origin | undefined): void {
    this.texts.push(text);
    this.origins.push(origin);
  }
}

/** The space at which to end a line: after a comma or before a weak operator, if there is one in reach. */
function foldPoint(text: string, start: number, room: number): number {
  const reach = text.slice(start, start + room + 1);
  const natural = Math.max(reach.lastIndexOf(", ") + 1, ...[" : ", " || ", " && "].map((at) => reach.lastIndexOf(at)));
  const space = natural > room / 3 ? natural : reach.lastIndexOf(" ");
  return space > 0 ? start + space : text.indexOf(" ", start + room);
}
