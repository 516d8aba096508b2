/** Prints `always` blocks. */
import type { NodeId } from "../netlist/netlist.js";
import type { Origin } from "../source/origin.js";
import type { ExpressionPrinter } from "./expressions.js";
import type { Lines } from "./lines.js";
import { partSelect } from "./literals.js";
import type { Assignment, Case, If, Statement } from "./statements.js";

/** Prints one block, as a paragraph. `event` is `"*"`, or the edges in brackets. */
export function printAlways(
  lines: Lines,
  printer: ExpressionPrinter,
  event: string,
  statements: readonly Statement[],
  origin: Origin | undefined,
): void {
  lines.gap();
  lines.add(1, `always @${event} begin`, origin);
  new BlockPrinter(lines, printer, event === "*" ? "=" : "<=", origin).list(2, statements);
  lines.add(1, "end");
  lines.gap();
}

function soleAssignment(statements: readonly Statement[]): Assignment | undefined {
  return statements.length === 1 && statements[0].kind === "assign" ? statements[0] : undefined;
}

class BlockPrinter {
  constructor(
    private readonly lines: Lines,
    private readonly printer: ExpressionPrinter,
    private readonly operator: string,
    private readonly origin: Origin | undefined,
  ) {}

  list(depth: number, statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === "assign") this.assignment(depth, "", statement);
      else if (statement.kind === "if") this.ifChain(depth, statement);
      else this.case(depth, statement);
    }
  }

  private assignment(depth: number, prefix: string, { target, index, low, value }: Assignment): void {
    const { width, origin, args } = this.printer.nodes[value];
    const word = index === undefined ? "" : `[${this.printer.value(index)}]`;
    const left = target.name + word + partSelect(target.width, low, width);
    const right = this.printer.value(value, width === target.width ? target.enumeration : undefined);
    const source = (args.length > 0 ? origin : undefined) ?? target.origin;
    this.lines.add(depth, `${prefix}${left} ${this.operator} ${right};`, source);
  }

  private ifChain(depth: number, first: If): void {
    const branches: { head: string; body: readonly Statement[]; origin?: Origin }[] = [];
    let rest: readonly Statement[] = [first];
    while (rest.length === 1 && rest[0].kind === "if") {
      const { subject, high, low }: If = rest[0];
      const isInverted = high.length === 0;
      const test = isInverted ? this.printer.inverse(subject) : this.printer.value(subject);
      const head = `${branches.length > 0 ? "else " : ""}if (${test})`;
      branches.push({ head, body: isInverted ? low : high, origin: this.originOf(subject) });
      rest = isInverted ? [] : low;
    }
    if (rest.length > 0) branches.push({ head: "else", body: rest });

    if (branches.every(({ body }) => soleAssignment(body))) {
      for (const { head, body } of branches) this.assignment(depth, `${head} `, body[0] as Assignment);
      return;
    }
    for (const [index, { head, body, origin }] of branches.entries()) {
      this.lines.add(depth, `${index > 0 ? "end " : ""}${head} begin`, origin);
      this.list(depth + 1, body);
    }
    this.lines.add(depth, "end");
  }

  private case(depth: number, { subject, enumeration, arms, fallback }: Case): void {
    const { width } = this.printer.nodes[subject];
    this.lines.add(depth, `case (${this.printer.value(subject)})`, this.originOf(subject));
    for (const [key, body] of [...arms].sort(([a], [b]) => Number(a - b))) {
      if (body.length + fallback.length > 0) this.arm(depth + 1, this.printer.constant(width, key, enumeration), body);
    }
    this.arm(depth + 1, "default", fallback);
    this.lines.add(depth, "endcase");
  }

  private arm(depth: number, label: string, body: readonly Statement[]): void {
    const sole = soleAssignment(body);
    if (sole) {
      this.assignment(depth, `${label}: `, sole);
    } else if (body.length === 0) {
      this.lines.add(depth, `${label}: ;`);
    } else {
      this.lines.add(depth, `${label}: begin`);
      this.list(depth + 1, body);
      this.lines.add(depth, "end");
    }
  }

  private originOf(id: NodeId): Origin | undefined {
    return this.printer.nodes[id].origin ?? this.origin;
  }
}
