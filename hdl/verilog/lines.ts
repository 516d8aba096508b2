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

  /** Adds a statement after its `if` or its label, on a line of its own if both do not fit on one. */
  addAfter(depth: number, head: string, statement: string, origin?: Origin): void {
    if (head === "" || 2 * depth + head.length + statement.length <= columns) {
      this.add(depth, head + statement, origin);
    } else {
      this.add(depth, head.trimEnd(), origin);
      this.add(depth + 1, statement, origin);
    }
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

/** The space at which to end a line: after a comma or before a weak operator, in as few brackets as there is in reach. */
function foldPoint(text: string, start: number, room: number): number {
  const reach = text.slice(start, start + room + 1);
  let best: { space: number; depth: number } | undefined;
  let depth = 0;
  for (const { 0: token, index } of reach.matchAll(/[({[\]})]|(?<=,) | (?=: |\|\| |&& )/g)) {
    if (token !== " ") depth += "({[".includes(token) ? 1 : -1;
    else if (index > room / 3 && depth <= (best?.depth ?? depth)) best = { space: index, depth };
  }
  const space = best?.space ?? reach.lastIndexOf(" ");
  return space > 0 ? start + space : text.indexOf(" ", start + room);
}
